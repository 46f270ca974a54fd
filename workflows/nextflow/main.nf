// nextflow run main.nf --reference REF.fa --samples SHEET.csv --outdir DIR
include { KERRATA_INDEX } from './modules/kerrata/index/main'
include { KERRATA_ALIGN ; quoted } from './modules/kerrata/align/main'

process INDEX_PART {
    tag "${part}"

    input:
    val part
    path fasta, stageAs: 'reference/*'

    output:
    path 'partial/kerrata-shares/*-of-*'

    script:
    def memory = task.memory ? "--memory ${(task.memory.toMega() * 4).intdiv(5)}M" : ''
    """
    kerrata index reference/* -o partial -t ${task.cpus} ${memory} ${task.ext.args ?: ''} --part ${part}
    """
}

process MERGE {
    tag "${meta.id}"

    input:
    tuple val(meta), path(bams, stageAs: 'parts/*'), path(indexes, stageAs: 'parts/*'), val(stats)
    path 'common'

    output:
    tuple val(meta), path('*.bam'), path('*.bam.{bai,csi}'), val(stats)

    script:
    """
    bash common/merge_parts.sh ${task.cpus} ${meta.id}.bam ${bams}
    """
}

// Only here do files get their sample's name, which may hold anything: job names never have it.
process PUBLISH {
    tag "${meta.id}"
    publishDir path: { task.ext.outdir }, mode: 'copy', saveAs: { name -> meta.sample + name.substring(meta.id.length()) }

    input:
    tuple val(meta), path(bam, stageAs: 'whole/*'), path(index, stageAs: 'whole/*'), path(stats, stageAs: 'parts/*')
    path 'common'

    output:
    tuple val(meta), path('*.bam'), path('*.bam.{bai,csi}'), emit: bam
    tuple val(meta), path('*.kerrata.json'), emit: stats

    script:
    """
    for file in whole/*; do ln -s \$file ${meta.id}.bam\${file##*.bam}; done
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
    def complaints = command.errorStream.text.trim()
    if (command.waitFor() != 0) {
        error(complaints)
    }
    complaints.eachLine { line -> log.warn(line) }
    printed
}

def read_sheet(common, sheet, chunk_size) {
    def size = chunk_size == null ? [] : [chunk_size]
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

// What KERRATA_ALIGN is given for rows that share a job: all of them at once, or one part by part.
def tasks_of(rows) {
    def first = rows.first()
    def files = rows.collectMany { row -> row.reads }.collect { name -> input_path(name) }
    def meta = [
        id: first.job,
        sample: first.sample,
        sample_id: first.sample_id,
        lanes: rows.collect { row -> [files: row.reads.size(), read_group: row.read_group] },
    ]
    if (first.job == first.sample_id) {
        return [[meta, files]]
    }
    (1..first.chunks).collect { part ->
        [meta + [id: "${first.job}.${part}".toString(), part: "${part}/${first.chunks}".toString()], files]
    }
}

def by_name(files) {
    files.toSorted { one -> one.name }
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
    if (params.preset && !(params.preset in ['genomic', 'small-rna', 'screen'])) {
        error("preset is '${params.preset}'; give genomic, small-rna or screen")
    }
    if (!params.index_parts.toString().matches('[1-9][0-9]*')) {
        error("index_parts is '${params.index_parts}'; give a number from 1")
    }
    if (params.align_memory && !params.align_memory.toString().matches('(?i)[0-9.]+[KMGT](i?B)?')) {
        error("align_memory is '${params.align_memory}'; write it as in 500M or 4G, or 0 for no limit")
    }
    def genome = input_path(params.index ?: reference)
    def jobs = read_sheet(common, sheet, params.chunk_size).groupBy { row -> row.job }
    def tasks = jobs.values().collectMany { rows -> tasks_of(rows) }
    def task_counts = tasks.countBy { one -> one[0].sample_id }

    def genomes = channel.value([[id: 'genome'], genome])
    def index_parts = params.index_parts as int
    if (!params.index && index_parts > 1) {
        genomes = INDEX_PART(channel.fromList((1..index_parts).collect { part -> "${part}/${index_parts}".toString() }), genome)
            .toSortedList { share -> share.name }
            .map { shares -> [[id: 'genome', shares: shares], genome] }
    }
    def index = (params.index ? genomes : KERRATA_INDEX(genomes).index)
        .map { meta, folder -> [meta + [bytes: bytes_in(folder)], folder] }

    KERRATA_ALIGN(channel.fromList(tasks), index)

    def samples = KERRATA_ALIGN.out.bam
        .join(KERRATA_ALIGN.out.index, remainder: true)
        .join(KERRATA_ALIGN.out.stats)
        .map { meta, bam, bam_index, stats ->
            [groupKey([id: meta.sample_id, sample: meta.sample], task_counts[meta.sample_id]), bam, bam_index, stats]
        }
        .groupTuple()
        .map { key, bams, indexes, stats -> [key.groupTarget, by_name(bams), by_name(indexes.grep()), by_name(stats)] }
        .branch { _meta, bams, indexes, _stats ->
            whole: bams.size() == 1 && indexes.size() == 1
            in_parts: true
        }
    PUBLISH(samples.whole.mix(MERGE(samples.in_parts, common)), common)
    MULTIQC(PUBLISH.out.stats.map { _meta, stats -> stats }.toSortedList { one -> one.name }, common)
}
