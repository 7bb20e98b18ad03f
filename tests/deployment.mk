# make test-cluster   run shards under a real Slurm, on the loopback address, and under GNU Parallel
# make test-install   install the Debian package, and from a clone; use each outside the checkout
# make test-docs      run the commands that the README and the manual show
WITH_HARNESS = HASHSIM=$(abspath $(HASHSIM)) PYTHONPATH=tests/e2e PATH="$$PATH:/usr/sbin" $(PYTEST)
CLUSTER_SERVICES := slurmctld slurmd munge
CLUSTER_PACKAGES := slurmctld slurmd slurm-client munge parallel
INSTALL_PACKAGES := git pkg-config man-db binutils
CHECK_SERVICES += $(CLUSTER_SERVICES)
CHECK_PACKAGES += $(CLUSTER_PACKAGES) $(INSTALL_PACKAGES)

.PHONY: test-cluster test-install test-docs
test-cluster: $(HASHSIM)
	tools/install-servers.sh '$(CLUSTER_SERVICES)' $(CLUSTER_PACKAGES)
	$(WITH_HARNESS) tests/cluster

test-install: $(HASHSIM)
	tools/install-packages.sh $(INSTALL_PACKAGES)
	$(WITH_HARNESS) tests/install

test-docs: $(HASHSIM)
	tools/install-packages.sh parallel
	$(WITH_HARNESS) $(IN_PARALLEL) tests/docs
