// Package improve has the steps that make a cover no worse. It is valid at every
// moment, so that a time limit or an interrupt may cut any of them short.
package improve
