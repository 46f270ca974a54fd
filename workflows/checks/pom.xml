<project xmlns="http://maven.apache.org/POM/4.0.0">
  <modelVersion>4.0.0</modelVersion>
  <groupId>kerrata</groupId>
  <artifactId>workflow-checks</artifactId>
  <version>1</version>
  <profiles>
    <!-- The newest Nextflow whose libraries are all published for Maven. -->
    <profile>
      <id>nextflow</id>
      <dependencies>
        <dependency>
          <groupId>io.nextflow</groupId>
          <artifactId>nextflow</artifactId>
          <version>24.10.0</version>
        </dependency>
      </dependencies>
    </profile>
    <!-- The strict parser of later ones. -->
    <profile>
      <id>strict</id>
      <dependencies>
        <dependency>
          <groupId>io.nextflow</groupId>
          <artifactId>nf-lang</artifactId>
          <version>25.04.0</version>
        </dependency>
        <dependency>
          <groupId>org.apache.groovy</groupId>
          <artifactId>groovy-json</artifactId>
          <version>4.0.26</version>
        </dependency>
      </dependencies>
    </profile>
  </profiles>
</project>
