# make test-browser   open the report in headless Chromium, which this installs
CHECK_PACKAGES += chromium

.PHONY: test-browser
test-browser: $(HASHSIM)
	tools/install-packages.sh chromium
	HASHSIM=$(abspath $(HASHSIM)) PYTHONPATH=tests/e2e $(PYTEST) tests/browser
