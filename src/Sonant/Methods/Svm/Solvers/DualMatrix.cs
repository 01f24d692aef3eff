namespace Sonant.Svm;

/// <summary>Defines the matrix Q of a dual problem (see <see cref="DualVariable"/>) in terms of the kernel matrix K.</summary>
/// <param name="Gamma">The γ of the RBF kernel.</param>
/// <param name="Ridge">
/// 0 for the standard hinge-loss SVM, whose Q is K. For an enclosing-ball problem the ridge is 1 / C, and Q is yᵢ yⱼ (Kᵢⱼ + 1)
/// with the ridge added to the diagonal.
/// </param>
internal readonly record struct DualMatrix(float Gamma, float Ridge = 0)
{
    public bool IsEnclosingBall => Ridge > 0;
}
