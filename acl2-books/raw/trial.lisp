(in-package "ACL2ML-RAW")
