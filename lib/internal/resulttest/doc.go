// Package resulttest tests what the results of all the library's packages have
// in common.
package resulttest
