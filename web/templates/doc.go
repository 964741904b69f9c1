// Package templates holds the HTML of every page. Templates receive the types of internal/views and never query.
//
// It exports only what the rest of taxoweb calls; other programs should use the HTTP API.
package templates
