package kernel

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"math"
	"os"
	"reflect"
	"strings"
	"testing"
	"time"

	"github.com/quantcell/quantcell/kernel/engine"
	"github.com/quantcell/quantcell/kernel/frontend"
	"github.com/quantcell/quantcell/kernel/internal/testclient"
	"github.com/quantcell/quantcell/kernel/wire"
)

// scripts is an engine whose cells are Go functions, by name. A cell that has
// none shows its own code.
type scripts map[string]func(context.Context, frontend.CommOpener) error

func plain(text string) frontend.Bundle { return frontend.Bundle{Data: object{"text/plain": text}} }

func (s scripts) Run(ctx context.Context, cell engine.Cell, out frontend.Frontend) (engine.Result, error) {
	switch script := s[cell.Code]; {
	case script != nil:
		return engine.Result{}, script(ctx, out.(frontend.CommOpener))
	case cell.Code == "fail":
		return engine.Result{}, &engine.Error{Kind: engine.Panic, Message: "boom", Places: []engine.Place{{Cell: cell.Name, Line: 1, Column: 2, Source: "fail"}}}
	case cell.Code == "wait":
		out.Write(ctx, frontend.Stdout, []byte("waiting"))
		<-ctx.Done()
		return engine.Result{}, &engine.Error{Kind: engine.Interrupt, Message: "interrupted"}
	case strings.HasPrefix(cell.Code, "?"):
		return engine.Result{Page: plain("help")}, nil
	}
	return engine.Result{Value: plain(cell.Code)}, nil
}

func (scripts) Do(ctx context.Context, _ frontend.Frontend, f func(context.Context)) error {
	f(ctx)
	return ctx.Err()
}

// Complete offers to replace the byte before the cursor.
func (scripts) Complete(code string, cursor int) engine.Completion {
	if code == "" {
		return engine.Completion{}
	}
	return engine.Completion{Start: cursor - 1, End: cursor, Matches: []engine.Match{{Text: code[:cursor], Kind: "function", Signature: "func()"}}}
}

func (scripts) Inspect(code string, cursor int) (frontend.Bundle, bool) {
	if code == "" {
		return frontend.Bundle{}, false
	}
	return plain(code[:cursor]), true
}

func (scripts) Ready(code string) (engine.Readiness, string) { return engine.Readiness(code), "\t" }

// A session is a kernel and a client of it.
type session struct {
	*testing.T
	shell, control, stdin, iopub *testclient.Socket
	interrupts                   chan os.Signal
	done                         chan struct{}
}

func start(t *testing.T, cells scripts) *session {
	t.Helper()
	conn := testclient.NewConnection(t, "ipc")
	server, err := wire.Listen(conn.Path)
	if err != nil {
		t.Fatal(err)
	}
	s := &session{T: t, interrupts: make(chan os.Signal), done: make(chan struct{})}
	go func() {
		defer close(s.done)
		defer server.Close()
		newKernel(server, cells, "1.2.3", time.Now()).run(t.Context(), s.interrupts)
	}()
	s.shell, s.control = conn.Open(t, "shell", "client"), conn.Open(t, "control", "client")
	s.stdin, s.iopub = conn.Open(t, "stdin", "client"), conn.Open(t, "iopub", "")
	t.Cleanup(func() { <-s.done })
	return s
}

// outputs returns what lies between a request's busy and its idle.
func (s *session) outputs(id string) []testclient.Message {
	s.Helper()
	s.expect("status", `{"execution_state":"busy"}`)
	return s.untilIdle(id)
}

func (s *session) untilIdle(id string) (outputs []testclient.Message) {
	s.Helper()
	for {
		m := s.iopub.Receive()
		if m.ParentID != id {
			s.Fatalf("%+v belongs to another request", m)
		}
		if m.Content["execution_state"] == "idle" {
			return outputs
		}
		outputs = append(outputs, m)
	}
}

// expect checks the next message on iopub.
func (s *session) expect(kind, fields string) testclient.Message {
	s.Helper()
	m := s.iopub.Receive()
	if m.Type != kind {
		s.Fatalf("got %+v, want a %s", m, kind)
	}
	s.has(m.Content, fields)
	return m
}

// has checks that content has the fields of a JSON object.
func (s *session) has(content object, fields string) {
	s.Helper()
	var want object
	if err := json.Unmarshal([]byte(fields), &want); err != nil {
		s.Fatal(err)
	}
	for name := range want {
		if !reflect.DeepEqual(content[name], want[name]) {
			s.Errorf("%s is %#v, want %#v", name, content[name], want[name])
		}
	}
}

// call sends a request, checks fields of its reply, and returns its outputs.
func (s *session) call(kind, content, fields string) []testclient.Message {
	s.Helper()
	id := s.shell.Send(kind+"_request", content)
	outputs, reply := s.outputs(id), s.shell.Receive()
	if reply.Type != kind+"_reply" || reply.ParentID != id {
		s.Fatalf("the reply to %s is %+v", kind, reply)
	}
	s.has(reply.Content, fields)
	return outputs
}

func (s *session) kinds(outputs []testclient.Message, want string) {
	s.Helper()
	var kinds []string
	for _, m := range outputs {
		kinds = append(kinds, m.Type)
	}
	if got := strings.Join(kinds, " "); got != want {
		s.Fatalf("outputs are %q, want %q", got, want)
	}
}

// begin sends a cell and waits until it runs.
func (s *session) begin(content string) (id string) {
	s.Helper()
	id = s.shell.Send("execute_request", content)
	s.expect("status", `{"execution_state":"busy"}`)
	s.expect("execute_input", "{}")
	return id
}

func TestExecuteCountsAndShows(t *testing.T) {
	s := start(t, scripts{"print": func(ctx context.Context, out frontend.CommOpener) error {
		out.Write(ctx, frontend.Stdout, []byte("a"))
		out.Display("", plain("b"))
		out.Clear()
		return nil
	}})
	outputs := s.call("execute", `{"code":"one"}`, `{"status":"ok","execution_count":1,"payload":[],"user_expressions":{}}`)
	s.kinds(outputs, "execute_input execute_result")
	s.has(outputs[1].Content, `{"execution_count":1,"data":{"text/plain":"one"},"metadata":{}}`)
	s.kinds(s.call("execute", `{"code":"print","store_history":false}`, `{"execution_count":1}`), "execute_input stream display_data clear_output")
	for _, code := range []string{"one", "print", "fail"} {
		s.kinds(s.call("execute", `{"code":"`+code+`","silent":true}`, `{"execution_count":1}`), "")
	}
	s.call("execute", `{"code":"?x"}`, `{"execution_count":2,"payload":[{"source":"page","start":0,"data":{"text/plain":"help"}}]}`)
	outputs = s.call("execute", `{"code":"","user_expressions":{"a":"one","b":"print"}}`, `{"user_expressions":{
		"a":{"status":"ok","data":{"text/plain":"one"},"metadata":{}}, "b":{"status":"ok","data":{},"metadata":{}}}}`)
	s.kinds(outputs, "execute_input execute_result")
}

func TestFailureAbortsWhatWasQueued(t *testing.T) {
	s := start(t, nil)
	ids := []string{s.begin(`{"code":"wait"}`), s.shell.Send("execute_request", `{"code":"never"}`), s.shell.Send("kernel_info_request", "{}")}
	s.expect("stream", `{"text":"waiting"}`)
	s.interrupts <- os.Interrupt
	s.kinds(s.untilIdle(ids[0]), "error")
	s.has(s.shell.Receive().Content, `{"status":"error","ename":"Interrupt","execution_count":1}`)
	s.kinds(s.outputs(ids[1]), "")
	s.has(s.shell.Receive().Content, `{"status":"aborted"}`)
	s.outputs(ids[2])
	s.has(s.shell.Receive().Content, `{"status":"ok"}`)

	s.call("execute", `{"code":"fail"}`, `{"status":"error","ename":"Panic","evalue":"boom","traceback":
		["\u001b[1mpanic: boom\u001b[0m","\u001b[1mIn[2]:1:2\u001b[0m","    1 | fail","\u001b[1m      |  ^\u001b[0m"]}`)
	s.call("execute", `{"code":"after the reply"}`, `{"status":"ok","execution_count":3}`)

	s.shell.Send("execute_request", `{"code":"fail","stop_on_error":false}`)
	s.shell.Send("execute_request", `{"code":"still"}`)
	s.has(s.shell.Receive().Content, `{"status":"error"}`)
	s.has(s.shell.Receive().Content, `{"status":"ok"}`)
}

func TestControlWorksWhileACellRuns(t *testing.T) {
	s := start(t, nil)
	s.begin(`{"code":"wait"}`)
	s.control.Send("kernel_info_request", "{}")
	s.has(s.control.Receive().Content, `{"protocol_version":"5.5","implementation_version":"1.2.3"}`)
	s.control.Send("interrupt_request", "{}")
	s.has(s.control.Receive().Content, `{"status":"ok"}`)
	s.has(s.shell.Receive().Content, `{"ename":"Interrupt"}`)
}

func TestShutdownEndsARunningCell(t *testing.T) {
	s := start(t, nil)
	s.begin(`{"code":"wait"}`)
	s.control.Send("shutdown_request", `{"restart":true}`)
	s.has(s.control.Receive().Content, `{"status":"ok","restart":true}`)
	s.has(s.shell.Receive().Content, `{"ename":"Interrupt"}`)
	<-s.done
}

func TestGoroutineOutlivesItsCell(t *testing.T) {
	resume := make(chan struct{})
	s := start(t, scripts{"go": func(ctx context.Context, out frontend.CommOpener) error {
		go func() {
			<-resume
			_, err := out.ReadLine(ctx)
			out.Write(ctx, frontend.Stdout, fmt.Append(nil, ctx.Err(), " ", err))
		}()
		return nil
	}})
	id := s.begin(`{"code":"go","allow_stdin":true}`)
	s.untilIdle(id)
	s.interrupts <- os.Interrupt
	s.interrupts <- os.Interrupt // so the first has been handled
	close(resume)
	if late := s.expect("stream", `{"text":"<nil> `+frontend.ErrNoInput.Error()+`"}`); late.ParentID != id {
		t.Error("the output is not under its own cell")
	}
}

func TestInput(t *testing.T) {
	s := start(t, scripts{"ask": func(ctx context.Context, out frontend.CommOpener) error {
		line, err := out.ReadLine(ctx)
		return errors.Join(errors.New(line), err)
	}})
	s.call("execute", `{"code":"ask"}`, `{"evalue":"\n`+frontend.ErrNoInput.Error()+`"}`)
	for _, c := range []struct{ answer, want string }{{"Ada", "Ada"}, {"", `\ncontext canceled`}, {`\u0004`, `\n` + io.EOF.Error()}} {
		id := s.begin(`{"code":"ask","allow_stdin":true}`)
		if question := s.stdin.Receive(); question.Type != "input_request" || question.ParentID != id {
			t.Fatalf("the question is %+v", question)
		}
		if c.answer == "" {
			s.interrupts <- os.Interrupt
		} else {
			s.stdin.Send("input_reply", `{"value":7}`)
			s.stdin.Send("input_reply", `{"value":"`+c.answer+`"}`)
		}
		s.untilIdle(id)
		s.has(s.shell.Receive().Content, `{"evalue":"`+c.want+`"}`)
	}
}

func TestEditorCountsCodePoints(t *testing.T) {
	s := start(t, nil)
	s.call("complete", `{"code":"σ😀ab","cursor_pos":3}`, `{"matches":["σ😀a"],"cursor_start":2,"cursor_end":3,"metadata":
		{"_jupyter_types_experimental":[{"start":2,"end":3,"text":"σ😀a","type":"function","signature":"func()"}]}}`)
	s.call("complete", `{"code":"σa","cursor_pos":99}`, `{"cursor_start":1,"cursor_end":2}`)
	s.call("complete", `{"code":""}`, `{"matches":[],"metadata":{"_jupyter_types_experimental":[]}}`)
	s.call("inspect", `{"code":"σ😀ab","cursor_pos":2}`, `{"found":true,"data":{"text/plain":"σ😀"},"metadata":{}}`)
	s.call("inspect", `{"code":"a","cursor_pos":-1}`, `{"data":{"text/plain":""}}`)
	s.call("inspect", `{"code":""}`, `{"status":"ok","found":false,"data":{},"metadata":{}}`)
	s.call("is_complete", `{"code":"incomplete"}`, `{"status":"incomplete","indent":"\t"}`)
	s.call("is_complete", `{"code":"complete"}`, `{"status":"complete","indent":null}`)
}

func TestBadRequestsCostOnlyThemselves(t *testing.T) {
	s := start(t, nil)
	for _, content := range []string{"{", "", "null", "[]", "{}", `{"code":1}`, `{"code":"a","silent":"yes"}`, strings.Repeat("[", 1e5)} {
		s.kinds(s.call("execute", content, `{"status":"error","ename":"BadRequest","execution_count":0}`), "")
	}
	s.call("history", `{"hist_access_type":"all"}`, `{"ename":"BadRequest"}`)
	s.call("debug", "{}", `{"ename":"UnknownRequest"}`)
	s.call("complete", `{"code":"a","cursor_pos":0}`, `{"ename":"InternalError"}`) // the fake answers with offset -1
	s.kinds(s.outputs(s.shell.Send("comm_msg", "[")), "")
	s.call("execute", `{"code":"fine"}`, `{"status":"ok","execution_count":1}`)
}

func TestHistory(t *testing.T) {
	s := start(t, nil)
	for _, code := range []string{`a*b`, `x\ny`, `a*b`, `?c`} {
		s.call("execute", `{"code":"`+code+`"}`, "{}")
	}
	s.call("execute", `{"code":"unseen","store_history":false}`, "{}")
	for request, want := range map[string]string{
		`"tail","n":2,"output":true`:               `[[1,3,["a*b","a*b"]],[1,4,["?c",null]]]`,
		`"tail","n":0`:                             `[]`,
		`"range","session":0,"start":2,"stop":3`:   `[[1,2,"x\ny"]]`,
		`"range","start":4,"stop":null`:            `[[1,4,"?c"]]`,
		`"range","session":-1`:                     `[]`,
		`"search","pattern":"a*"`:                  `[[1,1,"a*b"],[1,3,"a*b"]]`,
		`"search","pattern":"???","unique":true`:   `[[1,2,"x\ny"],[1,3,"a*b"]]`,
		`"search","pattern":"*","n":1`:             `[[1,4,"?c"]]`,
		`"search","pattern":"[(\\*","unique":true`: `[]`,
	} {
		s.call("history", `{"hist_access_type":`+request+`}`, `{"status":"ok","history":`+want+`}`)
	}
}

func TestHistoryForgetsTheOldest(t *testing.T) {
	var h history
	for count := 1; count <= 10; count++ {
		h.add(count, strings.Repeat("x", maxHistoryBytes/4), "")
	}
	if len(h.entries) != 3 || h.entries[0].count != 8 {
		t.Errorf("%d entries are kept, from %d", len(h.entries), h.entries[0].count)
	}
}

func TestComms(t *testing.T) {
	s := start(t, scripts{"open": func(_ context.Context, out frontend.CommOpener) error {
		var comm frontend.Comm
		comm = out.OpenComm("echo", nil, object{"version": "2"}, func(ctx context.Context, out frontend.Frontend, data object) {
			switch data["do"] {
			case "wait":
				<-ctx.Done()
			case "close":
				comm.Close()
				comm.Close()
			case "NaN":
				data["do"] = math.NaN()
			}
			comm.Send(data)
		})
		return nil
	}})
	open := func() (id string) {
		opened := s.call("execute", `{"code":"open"}`, "{}")[1]
		s.has(opened.Content, `{"target_name":"echo","data":{}}`)
		s.has(opened.Metadata, `{"version":"2"}`)
		return opened.Content["comm_id"].(string)
	}
	id := open()
	send := func(do string) string { return s.shell.Send("comm_msg", `{"comm_id":"`+id+`","data":{"do":"`+do+`"}}`) }
	s.call("comm_info", "{}", `{"comms":{"`+id+`":{"target_name":"echo"}}}`)
	s.call("comm_info", `{"target_name":"other"}`, `{"comms":{}}`)
	s.has(s.outputs(send("echo"))[0].Content, `{"comm_id":"`+id+`","data":{"do":"echo"}}`)
	s.kinds(s.outputs(send("NaN")), "stream")

	waiting := send("wait")
	s.expect("status", "{}")
	s.interrupts <- os.Interrupt
	s.kinds(s.untilIdle(waiting), "comm_msg error")

	s.kinds(s.outputs(send("close")), "comm_close")
	s.kinds(s.outputs(send("echo")), "")
	id = open()
	s.outputs(s.shell.Send("comm_close", `{"comm_id":"`+id+`"}`))
	s.call("comm_info", "{}", `{"comms":{}}`)

	refusal := s.outputs(s.shell.Send("comm_open", `{"comm_id":"c","target_name":"unknown"}`))
	s.kinds(refusal, "comm_close")
	s.has(refusal[0].Content, `{"comm_id":"c"}`)
}
