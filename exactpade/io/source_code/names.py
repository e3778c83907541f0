"""The names that each language keeps for itself, or that our code uses in it."""

from __future__ import annotations

import keyword

_ELEMENTARY = """
    abs acos acosh asin asinh atan atan2 atanh cos cosh erf erfc exp floor gamma hypot log log10 sin sinh
    sqrt tan tanh
"""
#: Each has a variant in f for floats, and one in l for long doubles.
_C_MATHEMATICS = """
    cbrt ceil copysign exp10 exp2 expm1 fabs fdim finite fma fmax fmin fmod frexp ilogb isfinite isinf isnan
    j0 j1 jn ldexp lgamma llrint llround log1p log2 logb lrint lround modf nan nearbyint nextafter pow
    remainder remquo rint round scalb scalbn signbit significand sincos tgamma trunc y0 y1 yn cabs cacos
    cacosh carg casin casinh catan catanh ccos ccosh cexp cimag clog conj cpow cproj creal csin csinh csqrt
    ctan ctanh
"""
#: Keywords, and the functions and macros of the library that a compiler knows without any header.
_C_WORDS = """
    alignas alignof asm auto bool break case char complex const constexpr continue default do double else
    enum extern false float for goto if imaginary inline int long nullptr register restrict return short
    signed sizeof static static_assert struct switch thread_local true typedef typeof union unsigned void
    volatile while abort alloca calloc div exit ffs fork fprintf fputc fputs free fscanf fwrite index
    isalnum isalpha isdigit labs linux main malloc memcmp memcpy memmove memset printf putc putchar puts
    rand realloc rindex scanf snprintf sprintf sscanf strcat strchr strcmp strcpy strlen strstr time tolower
    toupper unix CMPLX I INFINITY NAN NULL
"""
#: Fortran reserves no word, but a call to a function with an intrinsic's name goes to the intrinsic.
_FORTRAN_INTRINSICS = """
    achar adjustl adjustr aimag aint all allocated alog alog10 amax1 amin1 amod anint any associated
    bessel_j0 bessel_j1 bessel_jn bessel_y0 bessel_y1 bessel_yn besj0 besj1 besjn besy0 besy1 besyn bit_size
    btest cabs ccos ceiling cexp char clog cmplx complex conjg cosd cotan count cshift csin csqrt dabs dacos
    dasin datan dble dcmplx dcos dcosh derf derfc dexp dgamma digits dim dlog dlog10 dot_product dprod dsin
    dsinh dsqrt dtan dtanh eoshift epsilon erfc_scaled exponent findloc float fraction huge iabs iachar iall
    iand iany ibclr ibits ibset ichar idint ieor ifix imag index int ior ishft isign isnan kind lbound leadz
    len len_trim lgamma lge lgt lle llt log_gamma logical matmul max maxloc maxval merge min minloc minval
    mod modulo nearest nint norm2 not null pack parity popcnt precision present product radix rand range
    rank real repeat reshape rrspacing scale scan second shape sign sind size sngl spacing spread sum tand
    time tiny trailz transfer transpose trim ubound unpack verify
"""
#: Of its thousands of built-in names, those that have a value, and those that users are likely to choose.
_MATHEMATICA_WORDS = """
    C D E I K N O Pi Re Im If Do In On Or Up All And Not Off Out Set Top Left Right Down True False None
    Null Catalan ComplexInfinity Degree EulerGamma Glaisher GoldenAngle GoldenRatio Indeterminate Infinity
    Khinchin MachinePrecision Here Now Today Black Blue Gray Green Red White Abs AiryAi AiryBi ArcCos
    ArcCosh ArcCot ArcSin ArcSinh ArcTan ArcTanh Arg BesselI BesselJ BesselK BesselY Beta Binomial Ceiling
    Conjugate Cos Cosh Cot Coth Csc Csch EllipticE EllipticK Erf Erfc Erfi Exp ExpIntegralE ExpIntegralEi
    Factorial Floor Gamma LambertW Log Log10 Log2 LogGamma Max Min Mod PolyGamma PolyLog Power ProductLog
    Root Round Sec Sech Sign Sin Sinc Sinh Sqrt Tan Tanh Zeta Area Complex Denominator Depth Derivative
    Entropy Exponent Fit Fourier Function Integer Interpolation Inverse Length Limit Line List Mean Module
    Norm Normal Numerator Order PadeApproximant Plus Point Precision Product Quotient Range Rational Real
    Residue Scale Series Sum Table Times Total Variance Volume Which
"""

C_NAMES = frozenset(
    [name + size for name in (_ELEMENTARY + _C_MATHEMATICS).split() for size in ("", "f", "l")]
    + _C_WORDS.split()
)
FORTRAN_NAMES = frozenset((_ELEMENTARY + _FORTRAN_INTRINSICS).split())
PYTHON_NAMES = frozenset(
    [*keyword.kwlist, "Fraction", "complex", "exp", "float", "hasattr", "isinstance", "mpf", "workdps"]
)
MATHEMATICA_NAMES = frozenset(_MATHEMATICA_WORDS.split())
