process KERRATA_ALIGN {
    tag "${meta.id}"
    label 'process_medium'
    ext index_bytes: { meta2.bytes }

    input:
    tuple val(meta), path(reads, stageAs: 'reads/mate?')
    tuple val(meta2), path(index, stageAs: 'index')

    output:
    tuple val(meta), path('*.bam'), emit: bam, optional: true
    tuple val(meta), path('*.kerrata.json'), emit: stats, optional: true
    path 'versions.yml', emit: versions, optional: true
    tuple val(meta), path('*.bam.{bai,csi}'), emit: index, optional: true

    script:
    def args = task.ext.args ?: ''
    def prefix = quoted(task.ext.prefix ?: meta.id)
    def inputs = lane_options(meta, reads instanceof List ? reads : [reads], !args.contains('--read-group'))
    // A part is only read once, by the merge, so it gets the fastest compression.
    def part = meta.part ? "--part ${meta.part} --compression-level 1" : ''
    // kerrata sorts by itself, unless there are options for samtools sort.
    def sorting = task.ext.args2
        ? "| samtools sort -@ ${task.cpus} -m ${1024.intdiv(task.cpus) + 1}M ${task.ext.args2} -o ./${prefix}.bam -"
        : "--sort -O bam -o ./${prefix}.bam"
    """
    ${task.ext.when == null || task.ext.when ? '' : 'exit'}
    set -o pipefail
    kerrata align index ${inputs} -t ${task.cpus} --stats ./${prefix}.kerrata.json ${part} ${args} ${sorting}

    ${write_versions(task.process)}
    """

    stub:
    def prefix = quoted(task.ext.prefix ?: meta.id)
    """
    ${task.ext.when == null || task.ext.when ? '' : 'exit'}
    touch ./${prefix}.bam ./${prefix}.bam.bai ./${prefix}.kerrata.json
    ${write_versions(task.process)}
    """
}

// Each lane takes its one or two files off the front of the list.
def lane_options(meta, files, with_groups) {
    def group = meta.read_group ?: "@RG\\tID:${meta.id}\\tSM:${meta.id}\\tPL:ILLUMINA"
    def lanes = meta.lanes ?: [[files: files.size(), read_group: group]]
    def left = files.collect { one -> one.toString() }
    def options = lanes.collect { lane ->
        def names = lane.files == 1 ? "-U ${left.pop()}" : "-1 ${left.pop()} -2 ${left.pop()}"
        with_groups ? "${names} --read-group ${quoted(lane.read_group)}" : names
    }
    (options + left).join(' ')
}

def quoted(text) {
    "'" + text.toString().replace("'", "'\\''") + "'"
}

def write_versions(name) {
    """printf '"%s":\\n    kerrata: %s\\n    samtools: %s\\n' '${name}' """ +
        """"\$(kerrata --version | cut -d ' ' -f 2)" "\$(samtools --version | sed -n '1s/.* //p')" > versions.yml"""
}
