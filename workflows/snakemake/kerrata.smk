# The index and align steps, to import with `module` and `use rule ... with:`. They need kerrata
# and samtools on PATH.


# It builds beside its output, where Snakemake does not clear up after a failure, so that the next
# attempt resumes. A fifth of the job's memory is left for Snakemake itself.
rule kerrata_index:
    input:
        reference="reference.fa",
    output:
        index=directory("index"),
    threads: 4
    resources:
        mem_mb=2560,
    params:
        args="",
    shell:
        """
        kerrata index {input.reference:q} -o {output.index:q}.partial --force \
            -t {threads} --memory $(({resources.mem_mb} * 4 / 5))M {params.args}
        mv {output.index:q}.partial {output.index:q}
        """


# `reads` is one file, or two of mates. The BAM is sorted by position.
rule kerrata_align:
    input:
        index="index",
        reads=["{sample}.fq.gz"],
    output:
        bam="{sample}.bam",
        stats="{sample}.kerrata.json",
    threads: 4
    resources:
        mem_mb=lambda _, input: 2048 + sum(f.stat().st_size for f in Path(input[0]).rglob("*")) // 2**20,
    params:
        args="",
        read_group=r"@RG\tID:{sample}\tSM:{sample}\tPL:ILLUMINA",
    shell:
        """
        rm -f {output.bam:q}.tmp.*.bam
        kerrata align {input.index:q} {input.reads:q} -t {threads} --stats {output.stats:q} \
            --read-group {params.read_group:q} {params.args} |
            samtools sort -@ {threads} -m $((1024 / {threads} + 1))M -o {output.bam:q} -
        """
