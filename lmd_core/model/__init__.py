"""The frozen, validated data that everything else works on."""
