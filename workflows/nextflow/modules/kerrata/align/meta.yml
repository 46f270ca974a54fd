name: kerrata_align
description: >-
  Aligns reads, sorts them and indexes the result. ext.args goes to kerrata. With ext.args2, samtools
  sort does the sorting, with those options, and there is no index.
keywords: [align, fastq, bam]
tools:
  - kerrata:
      description: Finds every match of a read with at most k mismatches
      licence: [MIT]
input:
  - - meta:
        type: map
        description: >-
          Has id. It may have read_group, an @RG line; part, as in '2/4'; and lanes, a list with
          each lane's read_group and number of files.
    - reads: { type: file, description: "One file, two with the mates, or those of each lane in turn" }
  - - meta2: { type: map, description: Names the reference }
    - index: { type: directory, description: From KERRATA_INDEX }
output:
  bam:
    - - meta: { type: map, description: The input's }
      - "*.bam": { type: file, description: Alignments sorted by position }
  stats:
    - - meta: { type: map, description: The input's }
      - "*.kerrata.json": { type: file, description: The output of --stats }
  versions:
    - versions.yml: { type: file, description: Software versions }
  index:
    - - meta: { type: map, description: The input's }
      - "*.bam.{bai,csi}": { type: file, description: "A .csi if a contig is over 2^29 bases" }
