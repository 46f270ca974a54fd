# The index and align steps, to import with `module` and `use rule ... with:`. They need kerrata
# on PATH.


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


# One share of that build, for kerrata_index to finish: give it the same reference and args, and these
# outputs as further inputs. `index` is its output.
rule kerrata_index_part:
    input:
        reference="reference.fa",
    output:
        temp(touch(r"index.{part,\d+}of{parts,\d+}.done")),
    threads: 4
    resources:
        mem_mb=2560,
    params:
        args="",
        index="index",
    shell:
        """
        kerrata index {input.reference:q} -o {params.index:q}.partial --force \
            -t {threads} --memory $(({resources.mem_mb} * 4 / 5))M {params.args} --part {wildcards.part}/{wildcards.parts}
        """


# `reads` is one file, or two of mates; for several lanes, set `lanes` to their options. The BAM is
# sorted by position. Its index is beside it but is no named output, as the reference decides
# between .bai and .csi.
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
        lanes=lambda _, input: input.reads,
    shell:
        """
        group={params.read_group:q}
        kerrata align {input.index:q} {params.lanes:q} -t {threads} --stats {output.stats:q} \
            ${{group:+--read-group "$group"}} {params.args} --sort -O bam -o {output.bam:q}
        """
