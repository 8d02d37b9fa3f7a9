in vec2 fromCentre;
out vec4 colour;

void main() {
    colour = vec4(0.0, 0.0, 0.0, 0.6 * (1.0 - smoothstep(0.1, 1.0, length(fromCentre))));
}
