name: kerrata_index
description: Builds a kerrata index. With ext.build_dir set to a lasting folder, a retry resumes.
keywords: [index, fasta, reference]
tools:
  - kerrata:
      description: Finds every match of a read with at most k mismatches
      licence: [MIT]
input:
  - - meta: { type: map, description: "Names the reference, as in [id: 'GRCh38']. shares may list the folders that `index --part` made" }
    - fasta: { type: file, description: "One or more FASTA files, compressed or not" }
output:
  index:
    - - meta: { type: map, description: The input's }
      - kerrata: { type: directory, description: The index }
  versions:
    - versions.yml: { type: file, description: Software versions }
