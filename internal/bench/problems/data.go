package problems

import (
	"encoding/csv"
	"encoding/json"
	"fmt"
	"os"
	"path/filepath"
)

// readIndex returns the entries of a folder's index.json.
func readIndex[Entry any](folder string) (entries []Entry, err error) {
	path := filepath.Join(folder, "index.json")
	data, err := os.ReadFile(path)
	if err != nil {
		return nil, err
	}
	if err := json.Unmarshal(data, &entries); err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	if len(entries) == 0 {
		return nil, fmt.Errorf("%s lists nothing", path)
	}
	return entries, nil
}

// readRows returns the rows of a folder's CSV file of the given name, without its header. Each has
// the given number of columns.
func readRows(folder, name string, columns int) ([][]string, error) {
	path := filepath.Join(folder, name+".csv")
	file, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer file.Close()
	reader := csv.NewReader(file)
	reader.FieldsPerRecord = columns
	rows, err := reader.ReadAll()
	if err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	if len(rows) < 2 {
		return nil, fmt.Errorf("%s has no rows", path)
	}
	return rows[1:], nil
}

// A Goal is a measured column, and "min" or "max".
type Goal struct{ Name, Goal string }

// Sign returns the factor that makes lower values better.
func (g Goal) Sign() float64 {
	if g.Goal == "max" {
		return -1
	}
	return 1
}
