testthat::test_check("tailbench")
