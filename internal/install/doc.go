// Package install has only a test: that what make install and make dist give works away from the
// checkout. It builds the last commit, as a user who clones the repository would.
package install
