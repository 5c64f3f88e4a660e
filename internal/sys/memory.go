package sys

import "github.com/KimMachineGun/automemlimit/memlimit"

// AvailableMemory returns what the process could take without pushing others
// out, a container's limit respected.
func AvailableMemory() int64 {
	available := availableMemory()
	for _, limit := range []memlimit.Provider{memlimit.FromSystem, memlimit.FromCgroup} {
		if bytes, err := limit(); err == nil && bytes < 1<<62 && (available == 0 || int64(bytes) < available) {
			available = int64(bytes)
		}
	}
	if available == 0 {
		return 2 << 30
	}
	return available
}
