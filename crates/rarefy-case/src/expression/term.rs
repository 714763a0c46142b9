//! The evaluated form of an expression, and its functions.

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Operation {
    Or,
    And,
    Less,
    LessEqual,
    Greater,
    GreaterEqual,
    Equal,
    Unequal,
    Add,
    Subtract,
    Multiply,
    Divide,
}

/// A run of operators of one precedence is a flat list, so only nesting makes a term deep.
#[derive(Clone)]
pub(super) enum Term {
    Constant(f64),
    Variable(usize),
    Unary(fn(f64) -> f64, Box<Term>),
    /// The first term, folded with each of the others.
    Fold(fn(f64, f64) -> f64, Box<Term>, Vec<Term>),
    Chain(Box<Term>, Vec<(Operation, Term)>),
    /// True if every neighbouring pair compares true.
    Compare(Box<Term>, Vec<(Operation, Term)>),
    If(Box<[Term; 3]>),
}

#[derive(Clone, Copy)]
pub(super) enum Function {
    One(fn(f64) -> f64),
    Two(fn(f64, f64) -> f64),
    Many(fn(f64, f64) -> f64),
    If,
}

pub(super) const FUNCTIONS: &[(&str, Function)] = &[
    ("if", Function::If),
    ("exp", Function::One(f64::exp)),
    ("log", Function::One(f64::ln)),
    ("ln", Function::One(f64::ln)),
    ("log10", Function::One(f64::log10)),
    ("sqrt", Function::One(f64::sqrt)),
    ("sin", Function::One(f64::sin)),
    ("cos", Function::One(f64::cos)),
    ("tan", Function::One(f64::tan)),
    ("asin", Function::One(f64::asin)),
    ("acos", Function::One(f64::acos)),
    ("atan", Function::One(f64::atan)),
    ("sinh", Function::One(f64::sinh)),
    ("cosh", Function::One(f64::cosh)),
    ("tanh", Function::One(f64::tanh)),
    ("abs", Function::One(f64::abs)),
    ("floor", Function::One(f64::floor)),
    ("ceil", Function::One(f64::ceil)),
    ("round", Function::One(f64::round)),
    ("sign", Function::One(|x| if x == 0.0 { 0.0 } else { x.signum() })),
    ("atan2", Function::Two(f64::atan2)),
    ("hypot", Function::Two(f64::hypot)),
    ("pow", Function::Two(f64::powf)),
    // Unlike `f64::min` and `f64::max`, these do not hide a NaN.
    ("min", Function::Many(|a, b| if a < b || a.is_nan() { a } else { b })),
    ("max", Function::Many(|a, b| if a > b || a.is_nan() { a } else { b })),
];

impl Operation {
    #[inline(always)]
    fn apply(self, a: f64, b: f64) -> f64 {
        match self {
            Self::Or => f64::from(a != 0.0 || b != 0.0),
            Self::And => f64::from(a != 0.0 && b != 0.0),
            Self::Less => f64::from(a < b),
            Self::LessEqual => f64::from(a <= b),
            Self::Greater => f64::from(a > b),
            Self::GreaterEqual => f64::from(a >= b),
            Self::Equal => f64::from(a == b),
            Self::Unequal => f64::from(a != b),
            Self::Add => a + b,
            Self::Subtract => a - b,
            Self::Multiply => a * b,
            Self::Divide => a / b,
        }
    }
}

impl Term {
    /// Leaves are handled in line, so `rho` or `1` costs no call.
    #[inline(always)]
    pub(super) fn eval(&self, values: &[f64]) -> f64 {
        match *self {
            Self::Constant(value) => value,
            Self::Variable(index) => values.get(index).copied().unwrap_or(f64::NAN),
            _ => self.eval_branch(values),
        }
    }

    fn eval_branch(&self, values: &[f64]) -> f64 {
        match self {
            Self::Constant(_) | Self::Variable(_) => self.eval(values),
            Self::Unary(function, argument) => function(argument.eval(values)),
            Self::Fold(function, first, rest) => {
                rest.iter().fold(first.eval(values), |a, b| function(a, b.eval(values)))
            }
            Self::Chain(first, rest) => {
                rest.iter().fold(first.eval(values), |a, (operator, b)| operator.apply(a, b.eval(values)))
            }
            Self::Compare(first, rest) => {
                let holds = rest.iter().try_fold(first.eval(values), |a, (operator, b)| {
                    Some(b.eval(values)).filter(|&b| operator.apply(a, b) != 0.0)
                });
                f64::from(holds.is_some())
            }
            Self::If(parts) => match parts[0].eval(values) {
                0.0 => parts[2].eval(values),
                condition if condition.is_nan() => condition,
                _ => parts[1].eval(values),
            },
        }
    }

    pub(super) fn as_constant(&self) -> Option<f64> {
        if let Self::Constant(value) = *self { Some(value) } else { None }
    }

    /// Evaluates the term now if its operands are all constants.
    pub(super) fn folded(self) -> Self {
        let known = |term: &Self| term.as_constant().is_some();
        let constant = match &self {
            Self::Constant(_) | Self::Variable(_) => false,
            Self::Unary(_, argument) => known(argument),
            Self::Fold(_, first, rest) => known(first) && rest.iter().all(known),
            Self::Chain(first, rest) | Self::Compare(first, rest) => {
                known(first) && rest.iter().all(|(_, term)| known(term))
            }
            Self::If(parts) => parts.iter().all(known),
        };
        if constant { Self::Constant(self.eval(&[])) } else { self }
    }

    pub(super) fn map(self, function: fn(f64) -> f64) -> Self {
        Self::Unary(function, Box::new(self)).folded()
    }

    /// The commonest exponents avoid the general power, which is ten times slower.
    pub(super) fn power(self, exponent: Self) -> Self {
        match exponent.as_constant() {
            Some(2.0) => self.map(|x| x * x),
            Some(0.5) => self.map(f64::sqrt),
            _ => Self::Fold(f64::powf, Box::new(self), vec![exponent]).folded(),
        }
    }
}
