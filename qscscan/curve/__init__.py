"""The physics: charges, the P ansatz, the large-u series, descent, gluing and their derivatives. Private."""
