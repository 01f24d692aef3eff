using System.CommandLine;

namespace Sonant.Cli.Commands;

/// <summary>The options of support vector machines, for speech and for vectors.</summary>
internal sealed class SvmInput(string usualGrid)
{
    private readonly ChoiceOption<SvmKernel> kernel = new("--kernel", "How two vectors are compared; rbf by default.");

    private readonly ChoiceOption<SvmSolver> solver = new(
        "--svm-solver", "smo by default; cvm and bvm are approximations for large sets.");

    private readonly Option<double?> cost = OptionChecks.Number<double>(
        "--cost", "C, the cost of a vector on the wrong side of the margin.", 1e-9, 1e5);

    private readonly Option<double?> gamma = OptionChecks.Number<double>(
        "--gamma", "The rbf kernel is exp(-gamma × squared distance).", 1e-12, 1e6);

    private readonly ChoiceOption<SvmGrid> grid = new(
        "--grid", $"Search for --cost and --gamma, for all machines or for each; {usualGrid} by default.");

    private readonly Option<double?> tolerance = OptionChecks.Number<double>(
        "--tolerance", "How near the solver must come to the optimum.", 1e-6, 0.5);

    private readonly Option<int?> mostVectors = OptionChecks.Number<int>(
        "--max-support-vectors", "The most in one machine of cvm or bvm.", 2, int.MaxValue);

    public IEnumerable<Option> Options => [kernel, solver, cost, gamma, grid, tolerance, mostVectors];

    public SvmOptions Load(ParseResult parsed)
    {
        var options = new SvmOptions
        {
            Kernel = parsed.GetValue(kernel) ?? SvmKernel.Rbf,
            Solver = parsed.GetValue(solver) ?? SvmSolver.Smo,
            Cost = parsed.GetValue(cost),
            Gamma = parsed.GetValue(gamma),
            Grid = parsed.GetValue(grid),
            Tolerance = parsed.GetValue(tolerance),
            MostSupportVectors = parsed.GetValue(mostVectors),
        };
        (bool isSmo, bool isLinear) = (options.Solver == SvmSolver.Smo, options.Kernel == SvmKernel.Linear);
        OptionChecks.Refuse(parsed, isSmo ? [mostVectors] : [], "goes only with --svm-solver cvm or bvm");
        OptionChecks.Refuse(parsed, isLinear ? [gamma] : [], "does not go with --kernel linear");
        OptionChecks.Refuse(parsed, isLinear && !isSmo ? [solver] : [], "must be smo with --kernel linear");
        return options;
    }
}
