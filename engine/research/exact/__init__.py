"""The paper's mixed-integer model, solved by HiGHS."""
