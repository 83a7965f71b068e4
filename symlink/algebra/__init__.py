"""The shared vocabulary: problems, certificates, results and regions."""
