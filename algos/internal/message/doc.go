// Package message builds covers by warning propagation (MVC-WP), and by the one-pass
// estimates of it (MVC-MPL and MVC-L), of Xu and others.
package message
