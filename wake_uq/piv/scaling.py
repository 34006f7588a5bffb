"""The PIV data-reduction equation and the bias of Reynolds stresses, after Gui, Longo and Stern."""

from wake_uq.uncertainty.autodiff import Array


def scaled_velocity(
    displacement: Array, object_length: Array, image_length: Array, pulse_delay: Array, carriage_speed: Array
) -> Array:
    """C = L_obj S / (L_img Δt U_c), with the displacement S and the image length in pixels."""
    return object_length * displacement / (image_length * pulse_delay * carriage_speed)


def normal_stress_bias(stress: Array, bias_gradient: float, random_error: float) -> Array:
    """The limit (2 τ cc + ε²) / (1 + τ)², for an rms random error ε in the velocity's unit."""
    return (2 * bias_gradient * stress + random_error**2) / (1 + bias_gradient) ** 2


def shear_stress_bias(stress: Array, first_gradient: float, second_gradient: float) -> Array:
    """The limit (τ_m + τ_n) c_m c_n / ((1 + τ_m)(1 + τ_n))."""
    return (first_gradient + second_gradient) * stress / ((1 + first_gradient) * (1 + second_gradient))
