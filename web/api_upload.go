package web

import (
	"context"
	"io"
	"strings"
)

// readPosted passes read the file that was sent: the body itself, or a form's file, as "curl -F" sends it.
func readPosted[T any](r *request, read func(context.Context, io.Reader) (T, error)) (T, error) {
	if !strings.HasPrefix(strings.ToLower(r.Request().Header.Get("Content-Type")), "multipart/") {
		return read(r.ctx(), r.Request().Body)
	}
	content, _, err := readUpload(r, read)
	return content, err
}
