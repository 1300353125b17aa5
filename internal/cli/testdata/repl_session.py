"""Types into `quantcell repl` on a pseudo-terminal. The argument is the program."""

import sys

import pexpect

UP = "\x1b[A"


def start():
    repl = pexpect.spawn(sys.argv[1], ["repl"], encoding="utf-8", timeout=60)
    repl.expect_exact("In[1]: ")
    return repl


def exchange(repl, keys, *answers):
    repl.send(keys)
    for answer in answers:
        repl.expect_exact(answer)


repl = start()
exchange(repl, "größe := 81.0\r", "In[2]: ")
exchange(repl, "1 + math.Copysign(grö\t, -1)\r", "-80\r\n", "In[3]: ")
exchange(repl, "func twice(x int) int {\r", "...: ")
exchange(repl, "\treturn 2 * x\r", "\n", "...: ")
exchange(repl, "}\r", "In[4]: ")
exchange(repl, 'fmt.Println("spin" + "ning"); for {}\r', "spinning")
exchange(repl, "\x03", "In[5]: ")
exchange(repl, "if true {\r", "...: ")
exchange(repl, "\x03", "In[5]: ")
exchange(repl, 'var n int; fmt.Print("how" + " many? "); fmt.Scan(&n);\r', "how many? ", "how many? ")
exchange(repl, "617\r", "In[6]: ")
exchange(repl, "twice(n)\r", "1234\r\n", "In[7]: ")
exchange(repl, "\x04", pexpect.EOF)
assert repl.wait() == 0

repl = start()
exchange(repl, UP, "twice(n)")
exchange(repl, "\x15os.Exit(4)\r", pexpect.EOF)
assert repl.wait() == 4
