Option Explicit
Option Private Module
' Written by warm-xl, which replaces this module when it is attached again.

Private Const REST_SECONDS As Long = 10
Private connection As Object
Private lastProblem As String
Private failedAt As Date

' xlwings reads its settings anew for every call, so the connection is kept.
' After Python fails to start, calls fail at once for a while, so that a sheet of them does not hang.
Function WarmPython() As Object
    If connection Is Nothing Then
        If Now < failedAt + REST_SECONDS / 86400 Then Err.Raise vbObjectError, "warm-xl", lastProblem
        On Error GoTo failed
        Set connection = XLPy
    End If
    Set WarmPython = connection
    Exit Function
failed:
    lastProblem = Err.Description
    failedAt = Now
    Err.Raise vbObjectError, "warm-xl", lastProblem
End Function

' Ranges cross to Python as their values, in one step and with no rounding of currency.
Function WarmValues(ByVal arguments As Variant) As Variant
    Dim values() As Variant, i As Long
    If UBound(arguments) < LBound(arguments) Then
        WarmValues = arguments
        Exit Function
    End If
    ReDim values(LBound(arguments) To UBound(arguments))
    For i = LBound(arguments) To UBound(arguments)
        If Not IsObject(arguments(i)) Then
            values(i) = arguments(i)
        ElseIf arguments(i).Areas.Count > 1 Then
            values(i) = CVErr(xlErrValue)
        Else
            values(i) = arguments(i).Value2
        End If
    Next i
    WarmValues = values
End Function

' Python returns every number as a Double, and an error value as a Long whose low bits are its number.
Function WarmResult(ByVal result As Variant) As Variant
    Dim i As Long, j As Long
    If Not IsArray(result) Then
        If VarType(result) = vbLong Then result = CVErr(result And 65535)
    ElseIf HasColumns(result) Then
        For i = LBound(result, 1) To UBound(result, 1)
            For j = LBound(result, 2) To UBound(result, 2)
                If VarType(result(i, j)) = vbLong Then result(i, j) = CVErr(result(i, j) And 65535)
            Next j
        Next i
    Else
        For i = LBound(result) To UBound(result)
            If VarType(result(i)) = vbLong Then result(i) = CVErr(result(i) And 65535)
        Next i
    End If
    WarmResult = result
End Function

Private Function HasColumns(ByRef result As Variant) As Boolean
    On Error Resume Next
    HasColumns = UBound(result, 2) >= LBound(result, 2)
End Function

' A failed call is an error value, never text that a total would skip. The next call connects afresh.
Function WarmFailure(ByVal problem As String) As Variant
    lastProblem = problem
    Set connection = Nothing
    WarmFailure = CVErr(xlErrValue)
End Function

' For "warm-xl doctor --excel".
Function WarmProblem() As String
    WarmProblem = lastProblem
End Function
