name: kerrata_align
description: Aligns reads and sorts them. ext.args goes to kerrata, and ext.args2 to samtools sort.
keywords: [align, fastq, bam]
tools:
  - kerrata:
      description: Finds every match of a read with at most k mismatches
      licence: [MIT]
input:
  - - meta: { type: map, description: "Has id, and may have read_group, an @RG line" }
    - reads: { type: file, description: "One file, or a list of two with the mates" }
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
