using System.CommandLine;

namespace Sonant.Cli.Options;

/// <summary>The options for training support vector machines (SVMs), on speech or on vectors.</summary>
/// <param name="defaultGrid">The default of <c>--grid</c> that help states, since it depends on the command.</param>
internal sealed class SvmOptionSet(string defaultGrid)
{
    private readonly ChoiceOption<SvmKernel> kernel = new("--kernel", "The radial kernel (the default), or the dot product.");

    private readonly ChoiceOption<SvmSolver> solver = new(
        "--svm-solver", "The solver; smo by default. cvm and bvm are approximations for large sets.");

    private readonly Option<double?> cost = OptionFactory.Number<double>(
        "--cost", "The cost C of a margin violation.", 1e-9, 1e5);

    private readonly Option<double?> gamma = OptionFactory.Number<double>(
        "--gamma", "The gamma of the rbf kernel, exp(-gamma × squared distance).", 1e-12, 1e6);

    private readonly ChoiceOption<SvmGrid> grid = new(
        "--grid", $"Search for --cost and --gamma, once for all the SVMs or for each SVM; {defaultGrid} by default.");

    private readonly Option<double?> tolerance = OptionFactory.Number<double>(
        "--tolerance", "How near the solver must come to the optimum.", 1e-6, 0.5);

    private readonly Option<int?> maxSupportVectors = OptionFactory.Number<int>(
        "--max-support-vectors", "Stop cvm or bvm when an SVM has this many support vectors.", 2, int.MaxValue);

    public IEnumerable<Option> Options => [kernel, solver, cost, gamma, grid, tolerance, maxSupportVectors];

    /// <exception cref="UsageException">An option does not suit the kernel or the solver.</exception>
    public SvmOptions Read(ParseResult parsed)
    {
        var options = new SvmOptions
        {
            Kernel = parsed.GetValue(kernel) ?? SvmKernel.Rbf,
            Solver = parsed.GetValue(solver) ?? SvmSolver.Smo,
            Cost = parsed.GetValue(cost),
            Gamma = parsed.GetValue(gamma),
            Grid = parsed.GetValue(grid),
            Tolerance = parsed.GetValue(tolerance),
            MostSupportVectors = parsed.GetValue(maxSupportVectors),
        };
        if (options.Solver == SvmSolver.Smo)
        {
            parsed.Refuse([maxSupportVectors], "goes only with --svm-solver cvm or bvm");
        }

        if (options.Kernel == SvmKernel.Linear)
        {
            parsed.Refuse([gamma], "does not go with --kernel linear");
            if (options.Solver != SvmSolver.Smo)
            {
                parsed.Refuse([solver], "must be smo with --kernel linear");
            }
        }

        return options;
    }
}
