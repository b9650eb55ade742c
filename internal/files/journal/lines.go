package journal

import (
	"bufio"
	"bytes"
	"fmt"
	"io"
)

// MaxLine is the most bytes that a line may have. The longest line that can be written, with every
// name and option at its limit and made of characters that need escaping, is shorter.
const MaxLine = 16 << 20

// A line is a line that is not blank, without the space round it.
type line struct {
	text   []byte
	number int
	end    int64 // the offset of the next line
	ended  bool  // by a line feed
}

func eachLine(file io.Reader, visit func(line) error) error {
	in := bufio.NewReaderSize(file, 128<<10)
	var l line
	var long []byte
	for {
		l.number++
		raw, err := in.ReadSlice('\n')
		for long = long[:0]; err == bufio.ErrBufferFull; {
			if len(long) == 0 {
				long = append(long, raw...)
			}
			raw, err = in.ReadSlice('\n')
			long = append(long, raw...)
			if raw = long; len(raw) > MaxLine && bytes.IndexByte(raw, 0) >= 0 {
				err = io.EOF // nothing after zeros is read
			} else if len(raw) > MaxLine {
				return atLine(l.number, fmt.Errorf("it passes the limit of %d bytes", MaxLine))
			}
		}
		if err != nil && err != io.EOF {
			return err
		}
		l.end, l.ended = l.end+int64(len(raw)), err == nil
		if l.text = bytes.TrimSpace(bytes.TrimPrefix(raw, []byte("\ufeff"))); len(l.text) > 0 {
			if err := visit(l); err != nil {
				return err
			}
		}
		if !l.ended {
			return nil
		}
	}
}

func atLine(number int, err error) error { return fmt.Errorf("line %d: %w", number, err) }
