namespace Sonant.IO;

/// <summary>Work files are private to the build that wrote them, and carry its id.</summary>
internal static class Build
{
    public static Guid Id { get; } = typeof(Build).Module.ModuleVersionId;
}
