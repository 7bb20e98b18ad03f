down:
    - cache-3
up:
    - cache-1
    - cache-2
