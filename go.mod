module github.com/bopro-go/bopro

go 1.24
