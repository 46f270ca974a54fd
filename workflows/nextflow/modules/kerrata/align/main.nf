process KERRATA_ALIGN {
    tag "${meta.id}"
    label 'process_medium'

    input:
    tuple val(meta), path(reads, stageAs: 'reads/mate?')
    tuple val(meta2), path(index, stageAs: 'index')

    output:
    tuple val(meta), path('*.bam'), emit: bam
    tuple val(meta), path('*.kerrata.json'), emit: stats
    path 'versions.yml', emit: versions

    when:
    task.ext.when == null || task.ext.when

    script:
    def args = task.ext.args ?: ''
    def args2 = task.ext.args2 ?: ''
    def prefix = quoted(task.ext.prefix ?: meta.id)
    def group = meta.read_group ?: "@RG\\tID:${meta.id}\\tSM:${meta.id}\\tPL:ILLUMINA"
    def group_option = args.contains('--read-group') ? '' : "--read-group ${quoted(group)}"
    """
    set -o pipefail
    kerrata align index reads/* -t ${task.cpus} --stats ./${prefix}.kerrata.json ${group_option} ${args} |
        samtools sort -@ ${task.cpus} -m ${1024.intdiv(task.cpus) + 1}M ${args2} -o ./${prefix}.bam -

    ${write_versions(task.process)}
    """

    stub:
    def prefix = quoted(task.ext.prefix ?: meta.id)
    """
    touch ./${prefix}.bam ./${prefix}.kerrata.json
    ${write_versions(task.process)}
    """
}

def quoted(text) {
    "'" + text.toString().replace("'", "'\\''") + "'"
}

def write_versions(name) {
    """printf '"%s":\\n    kerrata: %s\\n    samtools: %s\\n' '${name}' """ +
        """"\$(kerrata --version | cut -d ' ' -f 2)" "\$(samtools --version | sed -n '1s/.* //p')" > versions.yml"""
}
