package scalar

import (
	"crypto/md5"
	"crypto/sha256"
	"encoding/hex"

	"github.com/nrcprove/nrcprove/internal/sql/value"
)

func (c call) binaries() (value.Value, error) {
	switch c.signature {
	case "length(bytea)", "octet_length(bytea)":
		return value.Int(len(c.bytes(0))), nil
	case "||(bytea,bytea)":
		return value.Bytes(append(c.bytes(0), c.bytes(1)...)), nil
	case "md5(text)", "md5(bytea)":
		sum := md5.Sum(c.bytes(0))
		return value.Text(hex.EncodeToString(sum[:])), nil
	case "sha256(bytea)":
		sum := sha256.Sum256(c.bytes(0))
		return value.Bytes(sum[:]), nil
	case "encode(bytea,text)":
		if c.text(1) == "hex" {
			return value.Text(hex.EncodeToString(c.bytes(0))), nil
		}
	}
	return nil, errUnknown
}

// bytes returns a copy of a bytea, or of a text.
func (c call) bytes(i int) []byte {
	if b, ok := c.args[i].(value.Bytes); ok {
		return []byte(b)
	}
	return []byte(c.text(i))
}
