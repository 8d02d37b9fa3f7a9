// Usable from any shader.
vec3 sunDirection() { return normalize(vec3(-0.5, 0.75, 0.4)); }  // toward the sun, or the main light indoors
float sunStrength() { return 1.0; }  // how dark a cast shadow should be: 1 in full sun, near 0 in diffuse light
float sunReaching(vec3 world) { return 1.0; }  // 0 in the shadow of a building or a tree
