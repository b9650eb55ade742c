package files

import (
	"bufio"
	"bytes"
	"fmt"
	"io"
	"os"

	"github.com/bopro-go/bopro/bo"
)

// readEither reads a file with the function for its kind.
func readEither[T any](path string, journal func(*bo.Optimizer) ([]T, error), csv func(io.Reader) ([]T, error)) ([]T, error) {
	f, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer f.Close()
	r := bufio.NewReader(f)
	if head, _ := r.Peek(r.Size()); bytes.HasPrefix(bytes.TrimLeft(head, "\ufeff \t\r\n"), []byte("{")) {
		o, err := bo.Read(path)
		if err != nil {
			return nil, err
		}
		return journal(o)
	}
	return csv(r)
}

// inFile names the file in an error, unless that is nil.
func inFile(path string, err error) error {
	if err == nil {
		return nil
	}
	return fmt.Errorf("%s: %w", path, err)
}
