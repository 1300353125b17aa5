package native

import (
	"context"
	"crypto/sha256"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"time"
)

// maxCacheBytes bounds the plugins that are kept between sessions.
const maxCacheBytes = 256 << 20

// A cache is a folder of plugins, named by the hash of all that went into them.
type cache string

// openCache returns the user's cache. Whoever can write to it can run code in
// the kernel, so it must be the user's alone.
func openCache() (cache, error) {
	base, err := os.UserCacheDir()
	if err != nil {
		return "", fmt.Errorf("there is no folder for compiled code: %w", err)
	}
	dir := filepath.Join(base, "quantcell", "native")
	if err := os.MkdirAll(dir, 0o700); err != nil {
		return "", fmt.Errorf("there is no folder for compiled code: %w", err)
	}
	for _, path := range []string{filepath.Dir(dir), dir} {
		info, err := os.Stat(path)
		if err != nil {
			return "", err
		}
		if !ownedByUser(info) || info.Mode().Perm()&0o022 != 0 {
			return "", fmt.Errorf("others can write to %s, so code is not loaded from it; remove it or run chmod 700 on it", path)
		}
	}
	return cache(dir), nil
}

// plugin returns the path of the plugin for source, and builds it if it is not there.
func (c cache) plugin(ctx context.Context, tc *toolchain, source string) (string, error) {
	key := sha256.Sum256(fmt.Append(nil, runtime.Version(), tc.program, tc.flags, tc.env, source))
	path := filepath.Join(string(c), fmt.Sprintf("%x.so", key[:16]))
	if now := time.Now(); os.Chtimes(path, now, now) == nil {
		return path, nil
	}
	work, err := os.MkdirTemp(string(c), "build")
	if err != nil {
		return "", err
	}
	defer func() { _ = os.RemoveAll(work) }() // trim removes what is left
	built, err := tc.build(ctx, work, source)
	if err != nil {
		return "", err
	}
	c.trim(maxCacheBytes)
	return path, os.Rename(built, path)
}

// trim removes the plugins that were used longest ago, and builds that were cut off.
func (c cache) trim(limit int64) {
	entries, _ := os.ReadDir(string(c)) // what cannot be read cannot be trimmed
	var files []fs.FileInfo
	for _, entry := range entries {
		if info, err := entry.Info(); err == nil {
			files = append(files, info)
		}
	}
	slices.SortFunc(files, func(a, b fs.FileInfo) int { return b.ModTime().Compare(a.ModTime()) })
	for _, file := range files {
		if !file.IsDir() {
			limit -= file.Size()
		}
		if !file.IsDir() && limit < 0 || file.IsDir() && time.Since(file.ModTime()) > time.Hour {
			_ = os.RemoveAll(filepath.Join(string(c), file.Name()))
		}
	}
}
