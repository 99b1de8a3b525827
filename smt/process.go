package smt

import (
	"bufio"
	"context"
	"errors"
	"fmt"
	"os/exec"
	"path/filepath"
	"strings"
	"time"
)

// The ways in which a solver can fail to answer, apart from its context ending.
var (
	// ErrSolver is wrapped when the solver is missing, crashes or replies with nonsense.
	ErrSolver = errors.New("solver")
	// ErrGaveUp is wrapped when the solver says unknown or runs out of time or memory.
	ErrGaveUp = errors.New("the solver gave up")
	// ErrSlow is the ErrGaveUp of a check that reached its time limit.
	ErrSlow = fmt.Errorf("%w on a query that took too long", ErrGaveUp)
)

const (
	solverMegabytes = 2048
	// overrun is how long a solver may ignore its own time limit before it is killed.
	overrun = 500 * time.Millisecond
)

// Command says which solver to run.
type Command struct {
	Path string
	// Background lowers the solver's priority, where the system allows.
	Background bool
}

// process is a running solver.
type process struct {
	ctx     context.Context
	path    string
	kill    context.CancelFunc
	in      *bufio.Writer
	replies chan sexpr // closed when the process has ended and been waited for
	ending  error      // why replies was closed
	failure error      // once set, the answer to everything
}

func (c Command) start(ctx context.Context) (*process, error) {
	path, err := exec.LookPath(c.Path)
	if err != nil {
		return nil, fmt.Errorf("%w %q not found: install Z3 (apt-get install z3, or brew install z3) or name it with --solver", ErrSolver, c.Path)
	}
	args := []string{"-in", "-smt2", fmt.Sprintf("-memory:%d", solverMegabytes)}
	running, kill := context.WithCancel(ctx)
	cmd := exec.CommandContext(running, path, args...)
	cmd.WaitDelay = overrun
	isolate(cmd)
	var stderr headBuffer
	cmd.Stderr = &stderr
	stdin, inErr := cmd.StdinPipe()
	stdout, outErr := cmd.StdoutPipe()
	if err = errors.Join(inErr, outErr); err == nil {
		err = cmd.Start()
	}
	if err != nil {
		kill()
		if ctx.Err() != nil {
			return nil, ctx.Err()
		}
		return nil, fmt.Errorf("%w %q cannot be started: %w", ErrSolver, c.Path, err)
	}
	if c.Background {
		lowerPriority(cmd.Process.Pid)
	}
	p := &process{ctx: ctx, path: filepath.Base(path), kill: kill, in: bufio.NewWriterSize(stdin, 1<<16), replies: make(chan sexpr, 1)}
	go func() {
		defer close(p.replies)
		complaint := p.forward(running, &replyReader{in: bufio.NewReader(stdout)})
		kill()
		exit := cmd.Wait()
		if complaint == "" {
			complaint = strings.TrimSpace(fmt.Sprint("stopped without an answer (", exit, ") ", sexpr{atom: " " + string(stderr)}))
		}
		if p.ending = fmt.Errorf("%w %s %s", ErrSolver, p.path, complaint); strings.Contains(complaint, "memory") || strings.Contains(complaint, "canceled") {
			p.ending = fmt.Errorf("%w: out of time or memory", ErrGaveUp)
		}
	}()
	return p, nil
}

// forward passes replies on until the solver ends or misbehaves, and says how it misbehaved.
// Only one reply is ever awaited, so a further one is nonsense and must not block the pipe.
func (p *process) forward(running context.Context, reader *replyReader) string {
	for running.Err() == nil {
		reply, err := reader.next()
		if err != nil {
			return ""
		} else if reply.head() == "error" {
			return "replied " + reply.String()
		}
		select {
		case p.replies <- reply:
		default:
			return "replied " + reply.String() + " unasked"
		}
	}
	return ""
}

// ask sends a command and waits for its reply, for at most limit if that is not 0.
func (p *process) ask(command string, limit time.Duration) (sexpr, error) {
	if p.failure != nil {
		return sexpr{}, p.failure
	}
	_, _ = p.in.WriteString(command + "\n")
	sent := p.in.Flush() == nil
	var expired <-chan time.Time
	if limit > 0 {
		expired = time.After(limit + overrun)
	}
	select {
	case reply, open := <-p.replies:
		if open && sent {
			return reply, nil
		}
		p.close()
		p.failure = p.ending
	case <-expired:
		p.close()
		p.failure = ErrSlow
	case <-p.ctx.Done():
	}
	if p.ctx.Err() != nil {
		p.failure = p.ctx.Err()
	}
	return sexpr{}, p.failure
}

// nonsense ends a solver that gave a reply of the wrong form.
func (p *process) nonsense(reply sexpr) error {
	p.close()
	p.failure = fmt.Errorf("%w %s replied %s", ErrSolver, p.path, reply)
	return p.failure
}

func (p *process) close() {
	p.kill()
	for open := true; open; {
		_, open = <-p.replies
	}
}

// headBuffer keeps the start of what is written to it.
type headBuffer []byte

func (h *headBuffer) Write(data []byte) (int, error) {
	*h = append(*h, data[:min(len(data), max(200-len(*h), 0))]...)
	return len(data), nil
}
