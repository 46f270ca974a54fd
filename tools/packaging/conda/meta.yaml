# conda build -c conda-forge -c bioconda tools/packaging/conda
{% set project = load_file_regex(load_file="../../../CMakeLists.txt", from_recipe_dir=True,
                                 regex_pattern="project\\(kerrata VERSION ([0-9.]+)") %}

package:
  name: kerrata
  version: {{ project.group(1) }}

source:
  - git_url: ../../..
    folder: kerrata
  - git_url: https://github.com/stxxl/stxxl.git
    git_rev: 1.4.1
    folder: stxxl

build:
  number: 0
  skip: true  # [not linux]
  run_exports:
    - {{ pin_subpackage("kerrata", max_pin="x") }}

requirements:
  build:
    - {{ compiler("c") }}
    - {{ compiler("cxx") }}
    - cmake >=3.25,<4
    - ninja
    - pkg-config
  host:
    - bzip2
    - cli11
    - fmt
    - htslib
    - isa-l
    - libboost-devel
    - libdeflate
    - libgomp
    - libhwy
    - liblzma-devel
    - nlohmann_json
    - xxhash
    - zlib
    - zstd

test:
  commands:
    - kerrata index $PREFIX/share/kerrata/workflows/example/reference.fa -o index
    - kerrata align index $PREFIX/share/kerrata/workflows/example/single_a.fq.gz -o reads.bam --stats stats.json
    - grep -E '"aligned":.98,' stats.json

about:
  license: MIT AND BSL-1.0
  license_file:
    - kerrata/LICENSE
    - stxxl/LICENSE_1_0.txt
  summary: Finds every match of a read with at most k mismatches
