process KERRATA_INDEX {
    tag "${meta.id}"
    label 'process_high'

    input:
    tuple val(meta), path(fasta, stageAs: 'reference/*')

    output:
    tuple val(meta), path('kerrata'), emit: index, optional: true
    path 'versions.yml', emit: versions, optional: true

    script:
    def args = task.ext.args ?: ''
    // A fifth of the job's memory is left for what the executor wraps around it.
    def memory = task.memory ? "--memory ${(task.memory.toMega() * 4).intdiv(5)}M" : ''
    // Each attempt gets a new folder. A build resumes only if ext.build_dir names one that lasts.
    def build = single_quoted(task.ext.build_dir ?: 'partial')
    // The build removes its shares, so it gets links to their files, or else copies.
    def shares = (meta.shares ?: []).collect { share -> single_quoted(share) }.join(' ')
    def gather = """mkdir -p ${build}/kerrata-shares
    cp -alf ${shares} ${build}/kerrata-shares || cp -af ${shares} ${build}/kerrata-shares"""
    """
    ${task.ext.when == null || task.ext.when ? '' : 'exit'}
    mkdir -p "\$(dirname ${build})"
    ${shares ? gather : ''}
    kerrata index reference/* -o ${build} --force -t ${task.cpus} ${memory} ${args}
    mv ${build} kerrata

    printf '"%s":\\n    kerrata: %s\\n' '${task.process}' "\$(kerrata --version | cut -d ' ' -f 2)" > versions.yml
    """

    stub:
    """
    ${task.ext.when == null || task.ext.when ? '' : 'exit'}
    mkdir kerrata
    printf '"%s":\\n    kerrata: %s\\n' '${task.process}' "\$(kerrata --version | cut -d ' ' -f 2)" > versions.yml
    """
}

def single_quoted(text) {
    "'" + text.toString().replace("'", "'\\''") + "'"
}
