module github.com/nrcprove/nrcprove

go 1.26
