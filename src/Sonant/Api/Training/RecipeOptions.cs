namespace Sonant;

/// <summary>The groups of training options that only some recipes use.</summary>
[Flags]
internal enum RecipeOptions
{
    None = 0,

    /// <summary>
    /// The options of acoustic training: the numbers of tied states and Gaussians, the estimator, the order of the phone n-gram,
    /// the sample rate, the feature cache and the checkpoint.
    /// </summary>
    Acoustic = 1 << 0,

    /// <summary>The number of states in a phone.</summary>
    StatesPerPhone = 1 << 1,

    /// <summary>
    /// Perturbed copies. A recipe that holds speakers out cannot use them, since it would train on their copies.
    /// </summary>
    Augmentation = 1 << 2,

    /// <summary>Passes that run on a cluster.</summary>
    Cluster = 1 << 3,

    /// <summary>The margin, the number of passes and the learning rate.</summary>
    Margin = 1 << 4,

    /// <summary>The scale of the soft-max over phone sequences.</summary>
    SequenceMargin = 1 << 5,

    /// <summary>The components, solver, trace regulariser and perturbation of ellipsoids.</summary>
    Ellipsoids = 1 << 6,

    /// <summary>A fixed target ellipsoid for each frame.</summary>
    FixedTargets = 1 << 7,

    /// <summary>All of <see cref="SemiMarkovOptions"/>.</summary>
    SemiMarkov = 1 << 8,

    /// <summary>All of <see cref="SvmOptions"/> and <see cref="SvmHmmOptions"/>.</summary>
    Svm = 1 << 9,

    /// <summary>Experts' ratings. A recipe that uses them requires them, and a model to start from.</summary>
    Ratings = 1 << 10,

    /// <summary>A development set, on which the best pass is chosen.</summary>
    Development = 1 << 11,
}
