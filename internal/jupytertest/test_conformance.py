"""Jupyter's own conformance tests, with every sample that they offer."""

import jupyter_kernel_test


class TestKernel(jupyter_kernel_test.KernelTests):
    kernel_name = "quantcell"
    language_name = "go"
    file_extension = ".go"
    code_hello_world = 'fmt.Println("hello, world")'
    code_stderr = 'fmt.Fprintln(os.Stderr, "oops")'
    code_page_something = "?math.Sqrt"
    code_generate_error = 'panic("oops")'
    code_history_pattern = "6 ? 7*"
    code_inspect_sample = "romberg.Table"
    code_clear_output = "display.Clear()"
    supported_history_operations = ("tail", "range", "search")

    def setUp(self):
        self.completion_samples = [
            {"text": "math.Sqrt", "matches": {"Sqrt", "Sqrt2", "SqrtE", "SqrtPhi", "SqrtPi"}},
            {"text": "romberg.Integrat", "matches": {"Integrate"}},
        ]
        self.complete_code_samples = ["1", "x := 1", "func f() {}", 'import "fmt"']
        self.incomplete_code_samples = ["func f() {", "x := []int{1,", "1 +", "s := `raw"]
        self.invalid_code_samples = ["x := )", "1 2"]
        self.code_execute_result = [
            {"code": "6 * 7", "result": "42"},
            {"code": "math.Sqrt(2.25)", "result": "1.5"},
            {"code": "must(romberg.Table(math.Sin, 0, 1, 3))", "mime": "text/html"},
        ]
        self.code_display_data = [
            {"code": 'display.HTML("<b>bold</b>")', "mime": "text/html"},
            {"code": 'display.Markdown("*text*")', "mime": "text/markdown"},
        ]


class TestWelcome(jupyter_kernel_test.IopubWelcomeTests):
    kernel_name = "quantcell"
    support_iopub_welcome = True
