namespace Sonant.Cli.Presets;

/// <summary>The options that <c>--preset paper</c> stands for. Each paper's page in the manual shows the same ones.</summary>
internal static class PresetTable
{
    /// <summary>The variant of the recipe <c>margin</c> that starts from a triphone model, which is in no paper.</summary>
    public const string TriphoneMargin = "triphone margin";

    private const string Sha = "sha-2006";
    private const string Kim = "kim-2011";
    private const string Padmanabhan = "padmanabhan-2000";
    private const string Bolanos = "bolanos-2008";
    private const string Lee = "lee-2012";

    private const string LargeMarginHmm =
        "--states 1 --mixture-scale 1 --perturbation 0 --trace-weight 1e-6 --fixed-targets --solver batch --margin 1";

    private const string LatticeMllr = "--adapt lattice-mllr --lattice-kind map --adapt-threshold 0.8 --adapt-rounds 2";
    private static readonly string[] GaussianRecipes = ["mono", "tri", "sat", TriphoneMargin];

    public static IReadOnlyList<Preset> All { get; } =
    [
        // Sha and Saul (2006)
        new(Sha, "train", ["margin-frame"], LargeMarginHmm),
        new(Sha, "train", ["margin"], $"{LargeMarginHmm} --soft-max-scale 1"),
        new(Sha, "recognize", ["margin-frame", "margin"], ""),
        new(Sha, "classify", ["ellipsoids"], "--fixed-targets --perturbation 0 --solver batch"),

        // Kim, Yun and Yoo (2011)
        new(
            Kim,
            "train",
            ["semi-markov"],
            "--bins 3 --dominant-ellipsoid --perturbation 0 --norm-weight 1e-7 --margin 1 --soft-max-scale 1 --passes 5"),
        new(Kim, "recognize", ["semi-markov"], ""),

        // Padmanabhan, Saon and Zweig (2000)
        new(Padmanabhan, "recognize", GaussianRecipes, LatticeMllr),
        new(Padmanabhan, "adapt", GaussianRecipes, $"{LatticeMllr} --unsupervised"),

        // Bolaños (2008): recognition
        new(Bolanos, "train", ["svm"], "--context-pairs 0 --grid each"),
        new(Bolanos, "recognize", ["svm"], "--svm-context product --tying 0.92 --prune 100000"),

        // Bolaños (2008): pronunciation
        new(Bolanos, "train", ["assess"], "--thesis-features"),

        // Lee and Glass (2012)
        new(
            Lee,
            "discover",
            ["blocked", "single-site"],
            "--components 8 --boundaries peaks --concentration 1 --no-speaker-transforms --no-bigram"),
        new(Lee, "discover", ["mixture"], ""),
        new(Lee, "recognize", ["discovered"], ""),
        new(Lee, "search", [], "--dtw segmental --no-speaker-transforms"),
    ];
}
