"""The fixed sentences of the methods text. In them, an underscore starts a subscript."""

import re

_PROCEDURE = "of ITTC procedure 7.5-02-03-02.4"
FIVE_HOLE = {
    "omni": (
        f"reduced by the omni-directional method {_PROCEDURE}. With p_C, p_T, p_B, p_P and p_S the pressures of the "
        "centre, top, bottom, port and starboard holes and Δp = 4 p_C − p_T − p_B − p_P − p_S, the calibration gives "
        "pitch and yaw from K = (p_T − p_B) / Δp and L = (p_S − p_P) / Δp, and the dynamic pressure q from M = Δp / q."
    ),
    "kh-kv": (
        f"reduced by the Kh-Kv method {_PROCEDURE}. With p_C, p_T, p_B, p_P and p_S the pressures of the centre, top, "
        "bottom, port and starboard holes, the calibration gives the flow angle in each plane from "
        "K_V = (p_T − p_B) / (2 p_C − p_T − p_B) and K_H = (p_S − p_P) / (2 p_C − p_S − p_P), and the velocity in that "
        "plane from the head between the centre and the leeward hole. The two axial velocities were averaged, and "
        "the resulting vector gives the dynamic pressure q."
    ),
    "modified-omni": (
        f"reduced by the modified omni-directional method {_PROCEDURE}. With P_BT, P_PS and P_NS the pressure "
        "differences bottom less top, port less starboard and centre less static, each over the dynamic pressure q, "
        "the calibration gives pitch and yaw from C_pitch = P_BT + K_φ sgn(P_BT) |1 − P_NS| and "
        "C_yaw = P_PS + K_θ sgn(P_PS) |1 − P_NS|, and q from C_q = P_NS + K_q (|P_BT| + |P_PS|), by iteration on q."
    ),
}
FIVE_HOLE_VELOCITY = "The speed is V = √(2q / ρ), and velocities are given over the carriage speed."
SHEAR_CORRECTION = (
    "The head H of each side hole, a distance Δ from the probe's axis along s, was replaced by H′ = H − Δ ∂H/∂s, "
    "with the gradient taken from the velocities at the neighbouring points through the calibration."
)

PIV_VELOCITY = (
    "Each velocity component over the carriage speed U_c is C = L_obj S / (L_img Δt U_c), where S is the particle "
    "displacement in the image, Δt the pulse delay, and L_obj / L_img the scale of the image."
)
PIV_MOMENTS = (
    "Means and Reynolds stresses were taken over the N valid vectors of each node, the stresses as "
    "Σ c_m c_n / (N − 1) of the fluctuations c."
)
STRESS_BIAS = (
    "The bias of the stresses follows Gui, Longo and Stern: (2τ c_m c_m + ε²) / (1 + τ)² for a normal stress and "
    "2τ c_m c_n / (1 + τ)² for a shear stress, with τ the bias gradient and ε the random error of the evaluation."
)

STRUT_TWIST = (
    "The twist of the arm follows from tan(twist) = n / (u cos(rake) − s sin(rake)). Seen from astern, s is the "
    "velocity along the arm and n the velocity across it, to the right. With that twist no flow passes through the "
    "arm's centre plane.",
    "Janes (DTMB report 487) gives sin(twist) = sin(θ) / cos(rake), with tan(θ) = n / u. It is the same without "
    "rake. With rake it leaves out s, and holds for small angles. It is listed for comparison only.",
)
STRUT_FIELD = (
    "The velocity was interpolated to each station and never extrapolated. The change in twist under an "
    "interpolation of lower order is the standard uncertainty of that step.",
    "The mean was taken over closely spaced points of its own, so it does not depend on the number of stations.",
)

WAKE_FRACTION = (
    "The nominal wake fraction is w_N = 1 − 2 ∫ V_x r dr / (R² − r_h²), where V_x is the circumferential mean of the "
    "axial velocity over the carriage speed, integrated from the hub's radius r_h to the propeller's radius R."
)
PROPAGATION = (
    "Each error source was propagated linearly to every result, keeping the correlation between results that share it."
)
_SUM = (
    "The uncertainty at 95 % confidence is U = √(B² + P²), with the bias limit B = √Σ(θ_i B_i)² from the limits B_i "
    "and the sensitivities θ_i"
)
COVERAGE = {
    "t": f"{_SUM}; the precision limit P takes Student's t for the degrees of freedom of the scatter.",
    "large-sample": f"{_SUM}; the precision limit P takes the large-sample factor t = 2, however few the repeats.",
    "gum": (
        "The uncertainty at 95 % confidence is U = t u_c, as in the GUM, with u_c the combined standard uncertainty "
        "and Student's t for the Welch-Satterthwaite degrees of freedom; its bias and precision parts are B and P."
    ),
}
_FROM_REPEATS = "From n repeats with standard deviation σ,"
PRECISION = {
    "mean": f"{_FROM_REPEATS} P = t σ / √n is the precision of their mean.",
    "single": f"{_FROM_REPEATS} P = t σ is the precision of a single test, not of their mean.",
    "prediction": f"{_FROM_REPEATS} P = t σ √(1 + 1/n) is the precision of one further test.",
}

PAIR = "Its uncertainty U_D follows from the sources of both, and is √(U_A² + U_B²) where they share none."
REFERENCES = {
    "mean": "the plain mean of the facilities",
    "weighted": "the mean of the facilities, weighted by 1 / U²",
    "dersimonian-laird": "the DerSimonian-Laird mean, whose weights allow for the spread between the facilities",
}
FORMS = {
    "exact": "Its uncertainty U_D allows for the facility's own part in that reference.",
    "towing-tank": "Its uncertainty is U_D = √(U_i² + U_ref²), which takes facility and reference as independent.",
}
AGREEMENT = (
    "A point agrees where |D| ≤ U_D. The whole field was judged by a χ² test of D / U_D at the 5 % level, with the "
    "number of independent points that the correlation of the errors leaves."
)

_WITH_SYMBOLS = [*FIVE_HOLE.values(), *COVERAGE.values(), *FORMS.values()]
_WITH_SYMBOLS += [PIV_VELOCITY, PIV_MOMENTS, STRESS_BIAS, WAKE_FRACTION, PAIR, AGREEMENT]


def with_subscripts(text: str) -> list[tuple[str, bool]]:
    """`text` in pieces, and whether each is a subscript. Outside these sentences an underscore is only that."""
    pieces = []
    for n, part in enumerate(re.split(f"({'|'.join(map(re.escape, _WITH_SYMBOLS))})", text)):
        bits = re.split("_([A-Za-zφθ]+)", part) if n % 2 else [part]
        pieces += [(bit, bool(k % 2)) for k, bit in enumerate(bits) if bit]
    return pieces
