// nextflow run main.nf --reference REF.fa --samples SHEET.csv --outdir DIR
include { KERRATA_INDEX } from './modules/kerrata/index/main'
include { KERRATA_ALIGN ; quoted } from './modules/kerrata/align/main'

process SPLIT {
    tag "${meta.id}"

    input:
    tuple val(meta), path(reads, stageAs: 'reads/mate?')
    path 'common'

    output:
    tuple val(meta), path('chunk*.fq.gz')

    script:
    """
    for mate in reads/*; do
        python3 common/split_reads.py \$mate chunk{1..${meta.chunks}}_\${mate#reads/}.fq.gz
    done
    """
}

process MERGE {
    tag "${meta.id}"

    input:
    tuple val(meta), path(bams, stageAs: 'chunks/*'), path(stats, stageAs: 'chunks/*')
    path 'common'

    output:
    tuple val(meta), path('*.bam'), path('*.bam.bai'), emit: bam
    tuple val(meta), path('*.kerrata.json'), emit: stats

    script:
    """
    samtools merge -c -p -@ ${task.cpus} -o ${meta.id}.bam ${bams}
    samtools index -@ ${task.cpus} ${meta.id}.bam
    python3 common/merge_stats.py ${quoted(meta.sample)} ${stats} > ${meta.id}.kerrata.json
    """
}

process MULTIQC {
    input:
    path stats
    path 'common'

    output:
    path 'multiqc_report.html'

    script:
    """
    python3 common/make_report.py multiqc_report.html ${stats}
    """
}

// Runs a command here and now, before any job. If it fails, so does the workflow.
def output_of(words) {
    def command = words.collect { word -> word.toString() }.execute()
    def printed = command.inputStream.text
    if (command.waitFor() != 0) {
        error(command.errorStream.text.trim())
    }
    printed
}

def read_sheet(common, sheet) {
    def size = params.chunk_size == null ? [] : [params.chunk_size]
    new groovy.json.JsonSlurper().parseText(output_of(['python3', "${common}/sample_sheet.py", sheet] + size))
}

// Nextflow puts a file's real path into shell scripts without escaping $ or wildcards. Such a file
// gets a plain name first: a hard link if it can, and else a copy.
def input_path(name) {
    def path = file(name.toString(), glob: false, checkIfExists: true).toRealPath()
    if (!path.toString().find('[$*?{\\[]')) {
        return path
    }
    def plain = workflow.workDir.resolve('inputs/' + "${path} ${path.size()} ${path.lastModified()}".toString().md5())
    if (!plain.exists()) {
        plain.parent.mkdirs()
        def copy = '{ cp -al "$1" "$2.part" || { rm -rf "$2.part" && cp -a "$1" "$2.part"; }; } && mv "$2.part" "$2"'
        output_of(['sh', '-c', 'rm -rf "$2.part" && ' + copy, 'sh', path, plain])
    }
    plain
}

def bytes_in(folder) {
    def sizes = []
    folder.eachFileRecurse { entry -> sizes.add(entry.size()) }
    sizes.sum(0)
}

// Gives each chunk of a row as the row that KERRATA_ALIGN sees, with its one or two files.
def chunks_of(meta, files) {
    (1..meta.chunks).collect { chunk ->
        def mates = files.findAll { one -> one.name.startsWith("chunk${chunk}_") }
        [meta + [id: "${meta.id}.${chunk}".toString()], mates.toSorted { one -> one.name }]
    }
}

workflow {
    def common = projectDir.resolveSibling('common')
    def example = projectDir.resolveSibling('example')
    def given = params.reference || params.index || params.samples
    def reference = given ? params.reference : "${example}/reference.fa"
    def sheet = given ? params.samples : "${example}/samples.csv"
    if (!sheet || !reference == !params.index) {
        error('Give --samples, and either --reference or --index')
    }
    def genome = input_path(params.index ?: reference)
    def rows = read_sheet(common, sheet)
    def chunk_counts = rows.groupBy { row -> row.sample_id }.collectEntries { id, own -> [id, own.sum { row -> row.chunks }] }

    def genomes = channel.value([[id: 'genome'], genome])
    def index = (params.index ? genomes : KERRATA_INDEX(genomes).index)
        .map { meta, folder -> [meta + [bytes: bytes_in(folder)], folder] }

    def reads = channel.fromList(rows)
        .map { row -> [row.subMap('id', 'sample', 'sample_id', 'read_group', 'chunks'), row.reads.collect { name -> input_path(name) }] }
        .branch { meta, _files ->
            large: meta.chunks > 1
            small: true
        }
    def chunks = SPLIT(reads.large, common).flatMap { meta, files -> chunks_of(meta, files) }
    KERRATA_ALIGN(reads.small.mix(chunks), index)

    def samples = KERRATA_ALIGN.out.bam
        .join(KERRATA_ALIGN.out.stats)
        .map { meta, bam, stats -> [groupKey([id: meta.sample_id, sample: meta.sample], chunk_counts[meta.sample_id]), bam, stats] }
        .groupTuple()
        .map { key, bams, stats -> [key.groupTarget, bams.toSorted { one -> one.name }, stats.toSorted { one -> one.name }] }
    MERGE(samples, common)
    MULTIQC(MERGE.out.stats.map { _meta, stats -> stats }.toSortedList { one -> one.name }, common)
}
