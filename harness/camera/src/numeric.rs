//! Order statistics and two small optimisers.

use glam::Vec3;

/// The value that `share` of `values` lie below; 0 if there are none.
pub fn quantile(values: impl IntoIterator<Item = f32>, share: f32) -> f32 {
    let mut values: Vec<f32> = values.into_iter().collect();
    let Some(last) = values.len().checked_sub(1) else { return 0.0 };
    *values.select_nth_unstable_by((last as f32 * share).round() as usize, f32::total_cmp).1
}

pub fn median(values: impl IntoIterator<Item = f32>) -> f32 {
    quantile(values, 0.5)
}

/// The standard deviation of `errors` about zero, taken from their median size so that outliers do
/// not count.
pub fn deviation(errors: impl IntoIterator<Item = f32>) -> f32 {
    1.48 * median(errors.into_iter().map(f32::abs))
}

pub fn median_colour(colours: impl IntoIterator<Item = Vec3>) -> Vec3 {
    let colours: Vec<Vec3> = colours.into_iter().collect();
    Vec3::from_array([0, 1, 2].map(|channel| median(colours.iter().map(|colour| colour[channel]))))
}

pub fn mean(values: impl IntoIterator<Item = f32>) -> f32 {
    let (sum, count) =
        values.into_iter().fold((0.0, 0.0), |(sum, count), value| (sum + value, count + 1.0));
    sum / f32::max(count, 1.0)
}

/// The item with the highest score.
pub fn best<T>(scored: impl IntoIterator<Item = (f32, T)>) -> Option<(f32, T)> {
    scored
        .into_iter()
        .filter(|(score, _)| !score.is_nan())
        .reduce(|a, b| if b.0 > a.0 { b } else { a })
}

/// Climbs to a peak of `score`, one parameter at a time, halving the step down to `finest`.
pub fn climb<const N: usize>(
    start: [f32; N],
    (mut step, finest): (f32, f32),
    score: impl Fn(&[f32; N]) -> f32,
) -> (f32, [f32; N]) {
    const MOST_ROUNDS: usize = 12;
    let mut peak = (score(&start), start);
    while step >= finest {
        for _ in 0..MOST_ROUNDS {
            let before = peak.0;
            for (index, by) in (0..N).flat_map(|index| [(index, step), (index, -step)]) {
                let mut tried = peak.1;
                tried[index] += by;
                peak = best([peak, (score(&tried), tried)]).unwrap_or(peak);
            }
            if peak.0 <= before {
                break;
            }
        }
        step /= 2.0;
    }
    peak
}

/// Gauss-Newton, in which a residual beyond `outlier` counts for less the larger it is.
pub fn least_squares<const N: usize>(
    mut parameters: [f32; N],
    outlier: f32,
    residuals: impl Fn(&[f32; N]) -> Vec<f32>,
) -> [f32; N] {
    const NUDGE: f32 = 0.05;
    for _ in 0..12 {
        let now = residuals(&parameters);
        let slopes: [Vec<f32>; N] = std::array::from_fn(|index| {
            let mut nudged = parameters;
            nudged[index] += NUDGE;
            residuals(&nudged).iter().zip(&now).map(|(then, now)| (then - now) / NUDGE).collect()
        });
        let product = |a: &[f32], b: &[f32]| -> f64 {
            let term = |at: usize| f64::from(a[at] * b[at] * (outlier / now[at].abs()).min(1.0));
            (0..now.len()).map(term).sum()
        };
        let equation = |row: usize| {
            let left = (0..N).map(|column| {
                product(&slopes[row], &slopes[column]) + if row == column { 1e-4 } else { 0.0 }
            });
            left.chain([product(&slopes[row], &now)]).collect()
        };
        let step = solve((0..N).map(equation).collect());
        parameters.iter_mut().zip(step).for_each(|(value, by)| *value -= by as f32);
    }
    parameters
}

/// Each row ends with its right-hand side. The matrix is positive definite, so it needs no pivoting.
fn solve(mut rows: Vec<Vec<f64>>) -> Vec<f64> {
    for pivot in 0..rows.len() {
        let unit: Vec<f64> = rows[pivot].iter().map(|value| value / rows[pivot][pivot]).collect();
        for row in &mut rows {
            let factor = row[pivot];
            row.iter_mut().zip(&unit).for_each(|(value, by)| *value -= factor * by);
        }
        rows[pivot] = unit;
    }
    rows.iter().map(|row| row[rows.len()]).collect()
}

/// The direction in which `colours` vary most about zero.
pub fn main_direction(colours: &[Vec3]) -> Vec3 {
    let stretch = |axis: Vec3, _| {
        colours.iter().map(|colour| *colour * colour.dot(axis)).sum::<Vec3>().normalize_or(axis)
    };
    (0..6).fold(Vec3::new(0.6, 0.7, 0.39), stretch)
}
