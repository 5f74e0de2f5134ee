// Package source turns files as people save them into UTF-8 text, and reports
// errors at a place in that text. Every reader of user input starts here.
//
// Decoding changes the encoding and nothing else: line ends, spaces and accents
// stay as they were, because inside a literal they are data.
package source
