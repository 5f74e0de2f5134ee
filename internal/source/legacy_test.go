package source

import (
	"strings"
	"testing"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/japanese"
	"golang.org/x/text/encoding/korean"
	"golang.org/x/text/encoding/simplifiedchinese"
	"golang.org/x/text/encoding/traditionalchinese"
)

func TestDataInOtherScriptsIsNotReadAsWindows1252(t *testing.T) {
	for _, c := range []struct {
		encoding encoding.Encoding
		words    string
		read     bool
	}{
		{simplifiedchinese.GBK, "北京 上海 啊 中文 名", false},
		{traditionalchinese.Big5, "台北 中文", false},
		{japanese.ShiftJIS, "東京 アイ 日本語", false},
		{japanese.EUCJP, "東京 あ", false},
		{korean.EUCKR, "서울 한국", false},
		{charmap.Windows1251, "да Москва", false},
		{charmap.Windows1252, "é São ação määrä größe «été» “à” €€ 5\u00a0€ m² 20°C l’été ¿Él?", true},
	} {
		for word := range strings.SplitSeq(c.words, " ") {
			text := `{"R": ["` + word + `"]}`
			data, err := c.encoding.NewEncoder().Bytes([]byte(text))
			if err != nil || utf8.Valid(data) {
				t.Fatalf("%s in %v is no test: %v", word, c.encoding, err)
			}
			f, err := Decode("data.json", data)
			if read := err == nil && f.NeedWestern(t.Context()) == nil; read != c.read || read && f.Text != text {
				t.Errorf("%s in %v: got %v, %v", word, c.encoding, f, err)
			}
		}
	}
}
