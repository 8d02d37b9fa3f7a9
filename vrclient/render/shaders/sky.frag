#include "light.glsl"
in vec3 ray;
out vec4 colour;

void main() {
    colour = vec4(mix(HORIZON, vec3(0.16, 0.33, 0.68), sqrt(max(normalize(ray).y, 0.0))), 1.0);
}
