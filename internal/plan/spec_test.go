package plan

import (
	"reflect"
	"testing"
	"time"

	"github.com/softheap/softheap/internal/expr"
	"github.com/softheap/softheap/internal/format"
)

// The settings are copied field by field, and one that is forgotten would be ignored in silence.
func TestEverySettingGoesThroughASpec(t *testing.T) {
	eachField(t, nil, func(in format.Settings) format.Settings {
		var s Spec
		s.SetInput(in)
		return s.InputSettings()
	})
	eachField(t, map[string]bool{"Shares": true, "At": true, "RowTimes": true}, func(in expr.Spec) expr.Spec {
		var s Spec
		s.SetRows(in)
		return s.rowSettings()
	})
}

// eachField checks that each field of a struct, when it alone is set, comes back as it was.
func eachField[S any](t *testing.T, except map[string]bool, roundTrip func(S) S) {
	t.Helper()
	for field := range reflect.TypeFor[S]().Fields() {
		if except[field.Name] {
			continue
		}
		var in S
		switch v := reflect.ValueOf(&in).Elem().FieldByIndex(field.Index); v.Kind() {
		case reflect.String:
			v.SetString("x")
		case reflect.Bool:
			v.SetBool(true)
		case reflect.Int64:
			v.SetInt(1)
		case reflect.Slice:
			v.Set(reflect.MakeSlice(v.Type(), 1, 1))
		case reflect.Pointer:
			v.Set(reflect.New(v.Type().Elem()))
		default:
			v.Set(reflect.ValueOf(time.Unix(1, 0)))
		}
		if out := roundTrip(in); !reflect.DeepEqual(out, in) {
			t.Errorf("%s: got %+v", field.Name, out)
		}
	}
}
