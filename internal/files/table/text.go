package table

import (
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"slices"
	"strings"
	"unicode/utf16"
	"unicode/utf8"
)

// MaxSize is the most bytes that a file may have.
const MaxSize = 1 << 30

var errTooLarge = fmt.Errorf("the file passes the limit of %d bytes", MaxSize)

// readWithinLimit is io.ReadAll within MaxSize. It reads in pieces, since a slice that grows takes several times its size.
func readWithinLimit(r io.Reader) ([]byte, error) {
	if file, ok := r.(fs.File); ok {
		if info, err := file.Stat(); err == nil && info.Mode().IsRegular() && info.Size() > MaxSize {
			return nil, errTooLarge
		}
	}
	var pieces [][]byte
	for total := 0; total <= MaxSize; {
		piece := bytes.NewBuffer(make([]byte, 0, min(total, 8<<20)+4<<10))
		want := int64(piece.Cap() - bytes.MinRead)
		n, err := piece.ReadFrom(io.LimitReader(r, want))
		if pieces, total = append(pieces, piece.Bytes()), total+int(n); err != nil {
			return nil, err
		} else if n < want && total <= MaxSize {
			return slices.Concat(pieces...), nil
		}
	}
	return nil, errTooLarge
}

// readText returns the contents of r as UTF-8.
func readText(r io.Reader) (string, error) {
	data, err := readWithinLimit(r)
	if err != nil {
		return "", err
	}
	starts := func(mark string) bool { return bytes.HasPrefix(data, []byte(mark)) }
	var text string
	switch {
	case starts("PK\x03\x04"), starts("\xd0\xcf\x11\xe0"):
		return "", errors.New("the file is a workbook or an archive: save the sheet as CSV")
	case starts("\x1f\x8b"):
		return "", errors.New("the file is compressed: unpack it first")
	case starts("\xff\xfe\x00\x00"), starts("\x00\x00\xfe\xff"):
		return "", errors.New("the file is in UTF-32: save it as UTF-8")
	case starts("\xff\xfe"), len(data) > 1 && data[0] != 0 && data[1] == 0:
		text, err = fromUTF16(data, binary.LittleEndian)
	case starts("\xfe\xff"), len(data) > 1 && data[0] == 0 && data[1] != 0:
		text, err = fromUTF16(data, binary.BigEndian)
	case utf8.Valid(data):
		text = string(data)
	default:
		text = fromWindows1252(bytes.TrimPrefix(data, []byte("\ufeff")))
	}
	const endOfFile = "\x1a\x00" // what DOS programs and fixed-size blocks leave at the end
	return strings.TrimRight(strings.TrimLeft(text, "\ufeff"), endOfFile), err
}

func fromUTF16(data []byte, order binary.ByteOrder) (string, error) {
	if len(data)%2 != 0 {
		return "", errors.New("the file is in UTF-16 and ends in the middle of a character")
	}
	units := make([]uint16, len(data)/2)
	for i := range units {
		units[i] = order.Uint16(data[2*i:])
	}
	return string(utf16.Decode(units)), nil
}

// fromWindows1252 reads the bytes that are not UTF-8 as the commonest legacy code page. Another
// page gives wrong letters, which then match no name or option and are reported.
func fromWindows1252(data []byte) string {
	from0x80 := []rune("€\u0081‚ƒ„…†‡ˆ‰Š‹Œ\u008dŽ\u008f\u0090‘’“”•–—˜™š›œ\u009džŸ")
	var text strings.Builder
	for len(data) > 0 {
		r, size := utf8.DecodeRune(data)
		if r == utf8.RuneError && size == 1 {
			if r = rune(data[0]); r < 0xa0 {
				r = from0x80[r-0x80]
			}
		}
		text.WriteRune(r)
		data = data[size:]
	}
	return text.String()
}
