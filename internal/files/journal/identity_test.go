package journal

import (
	"os"
	"path/filepath"
	"testing"
)

// On exFAT under macOS, an empty file gets another inode with its first write.
func TestAFileWhoseIdentityChangesIsStillWritten(t *testing.T) {
	dir := t.TempDir()
	j := openTest(t, filepath.Join(dir, "j"), 0)
	defer j.Close()
	var err error
	j.opened, err = os.Stat(dir)
	must(t, err)
	must(t, appendTest(j, 0, 1, false))
}
