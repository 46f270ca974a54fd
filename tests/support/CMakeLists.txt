kerrata_library(kerrata_test_support)
target_link_libraries(kerrata_test_support PUBLIC kerrata_stages GTest::gtest)
target_compile_definitions(kerrata_test_support PUBLIC
  KERRATA_PROGRAM="${PROJECT_BINARY_DIR}/kerrata" KERRATA_SOURCE_DIR="${PROJECT_SOURCE_DIR}")
