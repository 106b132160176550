name: Cinch
metadata:
  keywords: [compression, brotli, zstd, csp, security-headers]
  categories: [web]
  config: [quarkus.cinch.]
