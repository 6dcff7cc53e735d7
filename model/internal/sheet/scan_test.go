package sheet

import (
	"encoding/xml"
	"fmt"
	"strings"
	"testing"
)

// transcript writes down what a walk meets.
type transcript struct{ strings.Builder }

func (t *transcript) start(name string, attributes []byte) error {
	t.WriteString("<" + name)
	for key, value, rest := nextAttribute(attributes); key != nil; key, value, rest = nextAttribute(rest) {
		_, _ = fmt.Fprintf(t, " %s=%s", key, value)
	}
	return nil
}

func (t *transcript) text(_ string, data []byte) { t.Write(data) }
func (t *transcript) end(name string)            { t.WriteString("/" + name) }

// The rows are repeated past several chunks, so that each kind of token is cut in two somewhere.
func TestTheScannerAgreesWithEncodingXML(t *testing.T) {
	row := "<x:row r = '1' note=\"a > b\"\n><!-- <c> --><c t='s'/><c><v>1&amp;2 &#233;&lt;\r\n</v></c>" +
		"<is><t><![CDATA[<&>]]></t></is></x:row >"
	rows, long := strings.Repeat(row, 20000), strings.Repeat("long", 200000)
	text := `<?xml version="1.0"?><sheet>` + rows + "<t>" + long + "</t></sheet>\n"
	var got, want transcript
	if err := walk(strings.NewReader(text), &got); err != nil {
		t.Fatal(err)
	}
	decoder := xml.NewDecoder(strings.NewReader(strings.TrimSpace(text)))
	for token, err := decoder.RawToken(); err == nil; token, err = decoder.RawToken() {
		switch token := token.(type) {
		case xml.StartElement:
			want.WriteString("<" + token.Name.Local)
			for _, a := range token.Attr {
				_, _ = fmt.Fprintf(&want, " %s=%s", a.Name.Local, a.Value)
			}
		case xml.CharData:
			want.Write(token)
		case xml.EndElement:
			want.end(token.Name.Local)
		}
	}
	if got.String() != want.String() {
		t.Errorf("it reads\n%.200q, want\n%.200q", got.String(), want.String())
	}
	for _, broken := range []string{"", "<a><b></a>", "<a><b", "<a><!-- </a>", `<a b="></a>`, "<a></a><", "<>"} {
		if walk(strings.NewReader(broken), &got) == nil {
			t.Errorf("%q is accepted", broken)
		}
	}
}
