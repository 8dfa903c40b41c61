"""Stage 2, find: placed photos in; the object's coarse silhouette and its parts out."""
