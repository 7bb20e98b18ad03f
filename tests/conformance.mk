# make conformance   ask the real programs where keys go, and compare; SEED=N draws other pools
SEED ?= 0
CONFORMANCE_SERVICES := nginx haproxy nutcracker memcached redis-server ceph-crash
CONFORMANCE_PACKAGES := nginx-light haproxy nutcracker memcached redis-server libmemcached-dev \
                        ceph-base
CHECK_SERVICES += $(CONFORMANCE_SERVICES)
CHECK_PACKAGES += $(CONFORMANCE_PACKAGES)

.PHONY: conformance
conformance: $(HASHSIM)
	tools/install-servers.sh '$(CONFORMANCE_SERVICES)' $(CONFORMANCE_PACKAGES)
	HASHSIM=$(abspath $(HASHSIM)) SEED=$(SEED) PYTHONPATH=tests/e2e PATH="$$PATH:/usr/sbin" \
	    $(PYTEST) tests/conformance
