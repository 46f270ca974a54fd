import java.io.File;
import java.io.PrintWriter;
import java.util.ArrayList;
import java.util.List;
import nextflow.config.control.ConfigParser;
import nextflow.script.control.ScriptParser;
import org.codehaus.groovy.control.SourceUnit;
import org.codehaus.groovy.control.messages.Message;

/** Prints what Nextflow's strict parser finds in each file, and fails if it finds anything. */
public class StrictSyntax {
  public static void main(String[] names) {
    var scripts = new ScriptParser();
    var configs = new ConfigParser();
    List<SourceUnit> files = new ArrayList<>();
    for (String name : names) {
      var file = new File(name);
      files.add(name.endsWith(".nf") ? scripts.parse(file) : configs.parse(file));
    }
    scripts.analyze();
    configs.analyze();

    var out = new PrintWriter(System.err, true);
    List<Message> findings = new ArrayList<>();
    for (SourceUnit file : files) {
      var collector = file.getErrorCollector();
      if (collector.hasErrors()) findings.addAll(collector.getErrors());
      if (collector.hasWarnings()) findings.addAll(collector.getWarnings());
    }
    findings.forEach(finding -> finding.write(out));
    out.flush();
    System.exit(findings.isEmpty() ? 0 : 1);
  }
}
