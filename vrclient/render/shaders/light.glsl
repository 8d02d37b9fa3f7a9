// For fragment shaders. All colours are linear.
#include "sun.glsl"
const vec3 HORIZON = vec3(0.62, 0.7, 0.8);

// The colour on screen of a surface; `toEye` runs from it to the eye, in metres.
vec3 lit(vec3 albedo, vec3 normal, vec3 world, vec3 toEye, float gloss) {
    vec3 ambient = mix(vec3(0.36, 0.33, 0.3), vec3(0.5, 0.55, 0.65), 0.5 + 0.5 * normal.y);
    vec3 colour = albedo * (ambient + vec3(0.85, 0.78, 0.66) * max(dot(normal, sunDirection()), 0.0));
    colour += gloss * pow(max(dot(normal, normalize(sunDirection() + normalize(toEye))), 0.0), 90.0);
    return mix(HORIZON, colour, exp(-length(toEye) / 300.0));
}
