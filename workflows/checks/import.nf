// A user's own workflow, with kerrata's two modules imported.
include { KERRATA_INDEX } from '../nextflow/modules/kerrata/index/main'
include { KERRATA_ALIGN } from '../nextflow/modules/kerrata/align/main'

workflow {
    KERRATA_INDEX([[id: 'genome'], file("${params.example}/reference.fa")])
    KERRATA_ALIGN([[id: 'paired'], files("${params.example}/pairs_?.fq.gz").toSorted()], KERRATA_INDEX.out.index)
    KERRATA_ALIGN.out.bam.subscribe { _meta, bam -> bam.copyTo('.') }
    KERRATA_ALIGN.out.versions.subscribe { versions -> versions.copyTo('.') }
}
