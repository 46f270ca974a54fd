# A user's own workflow, with kerrata's two rules imported.
module kerrata:
    snakefile:
        "../snakemake/kerrata.smk"


use rule kerrata_align from kerrata as align with:
    input:
        index="genome",
        reads=[f"{config['example']}/pairs_{mate}.fq.gz" for mate in (1, 2)],
    params:
        args="--report all",


use rule kerrata_index from kerrata as index with:
    input:
        reference=f"{config['example']}/reference.fa",
    output:
        index=directory("genome"),
